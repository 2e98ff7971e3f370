// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {JsonString} from "./JsonString.sol";
import {Precompile} from "./Precompile.sol";

/// @title Values in a JSON document
/// @notice Prefer the `must` functions, which revert where the others return `(false, zero)`. Pointers follow
/// RFC 6901, where "" is the whole document. Types are strict: `"1"` and `1.5` are no integers.
/// @dev A lookup does not copy the document, so a loop over a large reply is cheap.
library Json {
    /// @notice A parsed document. It is good only in the run that made it, so do not keep one from the constructor.
    type Handle is uint256;

    /// @notice The text is not JSON.
    error InvalidJson();
    /// @notice The text is not JSON, or has no value of the wanted type at `pointer`.
    error JsonValueMissing(string pointer);

    uint160 private constant GET_STRING = 1100;
    uint160 private constant GET_I64 = 1101;
    uint160 private constant GET_BOOL = 1102;
    uint160 private constant GET_ARRAY_LEN = 1103;
    uint160 private constant PARSE = 1210;
    uint160 private constant HELD_STRING = 1211;
    uint160 private constant HELD_I64 = 1212;
    uint160 private constant HELD_BOOL = 1213;
    uint160 private constant HELD_ARRAY_LEN = 1214;
    uint160 private constant HELD_NUMBER_TEXT = 1215;
    uint160 private constant HELD_SCALED = 1216;
    uint160 private constant HELD_KEYS = 1217;
    uint160 private constant HELD_HAS = 1218;

    /// @notice Reads the string at `pointer`.
    function getString(string memory json, string memory pointer) internal view returns (bool ok, string memory value) {
        return Precompile.queryForString(GET_STRING, json, pointer);
    }

    /// @notice Like `getString`, but reverts if that fails.
    function mustGetString(string memory json, string memory pointer) internal view returns (string memory) {
        (bool ok, string memory value) = getString(json, pointer);
        if (!ok) revert JsonValueMissing(pointer);
        return value;
    }

    /// @notice Reads the integer at `pointer`.
    function getI64(string memory json, string memory pointer) internal view returns (bool ok, int64 value) {
        (bool found, uint256 word) = Precompile.queryForWord(GET_I64, json, pointer);
        return (found, int64(int256(word)));
    }

    /// @notice Like `getI64`, but reverts if that fails.
    function mustGetI64(string memory json, string memory pointer) internal view returns (int64) {
        (bool ok, int64 value) = getI64(json, pointer);
        if (!ok) revert JsonValueMissing(pointer);
        return value;
    }

    /// @notice Reads the boolean at `pointer`.
    function getBool(string memory json, string memory pointer) internal view returns (bool ok, bool value) {
        (bool found, uint256 word) = Precompile.queryForWord(GET_BOOL, json, pointer);
        return (found, word != 0);
    }

    /// @notice Like `getBool`, but reverts if that fails.
    function mustGetBool(string memory json, string memory pointer) internal view returns (bool) {
        (bool ok, bool value) = getBool(json, pointer);
        if (!ok) revert JsonValueMissing(pointer);
        return value;
    }

    /// @notice Reads the length of the array at `pointer`.
    function getArrayLen(string memory json, string memory pointer) internal view returns (bool ok, int64 value) {
        (bool found, uint256 word) = Precompile.queryForWord(GET_ARRAY_LEN, json, pointer);
        return (found, int64(int256(word)));
    }

    /// @notice Like `getArrayLen`, but reverts if that fails. The length is unsigned, to suit a loop.
    function mustGetArrayLen(string memory json, string memory pointer) internal view returns (uint256) {
        (bool ok, int64 value) = getArrayLen(json, pointer);
        if (!ok) revert JsonValueMissing(pointer);
        return uint64(value);
    }

    /// @notice Parses `json` once, for the functions that take a handle.
    function parse(string memory json) internal view returns (bool ok, Handle handle) {
        (bool parsed, uint256 word) = Precompile.queryForWord(PARSE, json, "");
        return (parsed, Handle.wrap(word));
    }

    /// @notice Like `parse`, but reverts if that fails.
    function mustParse(string memory json) internal view returns (Handle) {
        (bool ok, Handle handle) = parse(json);
        if (!ok) revert InvalidJson();
        return handle;
    }

    /// @notice Reads the string at `pointer`.
    function getString(Handle json, string memory pointer) internal view returns (bool ok, string memory value) {
        return Precompile.callForString(HELD_STRING, abi.encode(json, pointer));
    }

    /// @notice Like `getString`, but reverts if that fails.
    function mustGetString(Handle json, string memory pointer) internal view returns (string memory) {
        (bool ok, string memory value) = getString(json, pointer);
        if (!ok) revert JsonValueMissing(pointer);
        return value;
    }

    /// @notice Reads the integer at `pointer`.
    function getI64(Handle json, string memory pointer) internal view returns (bool ok, int64 value) {
        (bool found, uint256 word) = Precompile.callForWord(HELD_I64, abi.encode(json, pointer));
        return (found, int64(int256(word)));
    }

    /// @notice Like `getI64`, but reverts if that fails.
    function mustGetI64(Handle json, string memory pointer) internal view returns (int64) {
        (bool ok, int64 value) = getI64(json, pointer);
        if (!ok) revert JsonValueMissing(pointer);
        return value;
    }

    /// @notice Reads the boolean at `pointer`.
    function getBool(Handle json, string memory pointer) internal view returns (bool ok, bool value) {
        (bool found, uint256 word) = Precompile.callForWord(HELD_BOOL, abi.encode(json, pointer));
        return (found, word == 1);
    }

    /// @notice Like `getBool`, but reverts if that fails.
    function mustGetBool(Handle json, string memory pointer) internal view returns (bool) {
        (bool ok, bool value) = getBool(json, pointer);
        if (!ok) revert JsonValueMissing(pointer);
        return value;
    }

    /// @notice Counts the items of the array at `pointer`.
    function getArrayLen(Handle json, string memory pointer) internal view returns (bool ok, int64 value) {
        (bool found, uint256 word) = Precompile.callForWord(HELD_ARRAY_LEN, abi.encode(json, pointer));
        return (found, int64(int256(word)));
    }

    /// @notice Like `getArrayLen`, but reverts if that fails.
    function mustGetArrayLen(Handle json, string memory pointer) internal view returns (uint256) {
        (bool ok, int64 value) = getArrayLen(json, pointer);
        if (!ok) revert JsonValueMissing(pointer);
        return uint64(value);
    }

    /// @notice Reads the number at `pointer` exactly as it was written.
    function getNumberText(Handle json, string memory pointer) internal view returns (bool ok, string memory value) {
        return Precompile.callForString(HELD_NUMBER_TEXT, abi.encode(json, pointer));
    }

    /// @notice Like `getNumberText`, but reverts if that fails.
    function mustGetNumberText(Handle json, string memory pointer) internal view returns (string memory) {
        (bool ok, string memory value) = getNumberText(json, pointer);
        if (!ok) revert JsonValueMissing(pointer);
        return value;
    }

    /// @notice Reads a number, or a string that holds one, times 10^`decimals`. Surplus digits are cut.
    function getScaled(
        Handle json,
        string memory pointer,
        uint8 decimals
    ) internal view returns (bool ok, uint256 value) {
        return Precompile.callForWord(HELD_SCALED, abi.encode(json, pointer, decimals));
    }

    /// @notice Like `getScaled`, but reverts if that fails.
    function mustGetScaled(Handle json, string memory pointer, uint8 decimals) internal view returns (uint256) {
        (bool ok, uint256 value) = getScaled(json, pointer, decimals);
        if (!ok) revert JsonValueMissing(pointer);
        return value;
    }

    /// @notice Lists the keys of the object at `pointer`: whole numbers first, and then the rest as written.
    function getKeys(Handle json, string memory pointer) internal view returns (bool ok, string[] memory value) {
        uint256 data;
        (ok, data) = Precompile.callForData(HELD_KEYS, abi.encode(json, pointer));
        Precompile.linkItems(data);
        // solhint-disable-next-line no-inline-assembly
        assembly {
            value := data
        }
    }

    /// @notice Like `getKeys`, but reverts if that fails.
    function mustGetKeys(Handle json, string memory pointer) internal view returns (string[] memory) {
        (bool ok, string[] memory value) = getKeys(json, pointer);
        if (!ok) revert JsonValueMissing(pointer);
        return value;
    }

    /// @notice Whether anything is at `pointer`, `null` included. Reverts on a bad handle or pointer.
    function has(Handle json, string memory pointer) internal view returns (bool) {
        return Precompile.mustWord(HELD_HAS, abi.encode(json, pointer)) == 1;
    }

    /// @notice `text` as a JSON string, with its quotes, to go in a request's body.
    function quote(string memory text) internal pure returns (string memory) {
        return string(abi.encodePacked('"', JsonString.escape(text), '"'));
    }
}
