// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Precompile} from "./Precompile.sol";

/// @title Values in a JSON document
/// @notice Prefer the `must` functions, which revert where the others return `(false, zero)`. Pointers follow
/// RFC 6901, where "" is the whole document. Types are strict: `"1"` and `1.5` are no integers.
/// @dev A lookup does not copy the document, so a loop over a large reply is cheap.
library Json {
    /// @notice The text is not JSON, or has no value of the wanted type at `pointer`.
    error JsonValueMissing(string pointer);

    uint160 private constant GET_STRING = 1100;
    uint160 private constant GET_I64 = 1101;
    uint160 private constant GET_BOOL = 1102;
    uint160 private constant GET_ARRAY_LEN = 1103;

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
}
