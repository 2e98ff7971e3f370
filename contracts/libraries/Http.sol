// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Precompile} from "./Precompile.sol";

/// @notice One header of a request.
struct HttpHeader {
    string name;
    string value;
}

/// @title Web APIs that answer in JSON
/// @notice Prefer the `must` functions, which revert where the others return `(false, zero)`: a failed lookup then
/// cannot pass for "no" or "none". Pointers follow RFC 6901 and types are strict. The run's log says why a call failed.
/// @dev Errors never carry the URL, the headers or the payload, since those may hold a secret.
library Http {
    /// @notice The call failed, or its reply has no value of the wanted type at `pointer`.
    error HttpValueMissing(string pointer);
    /// @notice The call gave no JSON reply.
    error HttpReplyMissing();

    uint160 private constant GET_I64 = 1000;
    uint160 private constant GET_BOOL = 1001;
    uint160 private constant GET_STRING = 1002;
    uint160 private constant POST_I64 = 1003;
    uint160 private constant POST_BOOL = 1004;
    uint160 private constant POST_STRING = 1005;
    uint160 private constant GET = 1006;
    uint160 private constant POST = 1007;

    /// @notice GETs `url` and reads the integer at `pointer` in the reply.
    function GetI64(
        string memory url,
        string memory pointer,
        HttpHeader[] memory headers
    ) internal view returns (bool ok, int64 value) {
        (bool found, uint256 word) = Precompile.callForWord(GET_I64, abi.encode(url, pointer, headers));
        return (found, int64(int256(word)));
    }

    /// @notice Like `GetI64`, but reverts if that fails.
    function mustGetI64(
        string memory url,
        string memory pointer,
        HttpHeader[] memory headers
    ) internal view returns (int64) {
        (bool ok, int64 value) = GetI64(url, pointer, headers);
        if (!ok) revert HttpValueMissing(pointer);
        return value;
    }

    /// @notice GETs `url` and reads the boolean at `pointer` in the reply.
    function GetBool(
        string memory url,
        string memory pointer,
        HttpHeader[] memory headers
    ) internal view returns (bool ok, bool value) {
        (bool found, uint256 word) = Precompile.callForWord(GET_BOOL, abi.encode(url, pointer, headers));
        return (found, word != 0);
    }

    /// @notice Like `GetBool`, but reverts if that fails.
    function mustGetBool(
        string memory url,
        string memory pointer,
        HttpHeader[] memory headers
    ) internal view returns (bool) {
        (bool ok, bool value) = GetBool(url, pointer, headers);
        if (!ok) revert HttpValueMissing(pointer);
        return value;
    }

    /// @notice GETs `url` and reads the string at `pointer` in the reply.
    function GetString(
        string memory url,
        string memory pointer,
        HttpHeader[] memory headers
    ) internal view returns (bool ok, string memory value) {
        return Precompile.callForString(GET_STRING, abi.encode(url, pointer, headers));
    }

    /// @notice Like `GetString`, but reverts if that fails.
    function mustGetString(
        string memory url,
        string memory pointer,
        HttpHeader[] memory headers
    ) internal view returns (string memory) {
        (bool ok, string memory value) = GetString(url, pointer, headers);
        if (!ok) revert HttpValueMissing(pointer);
        return value;
    }

    /// @notice GETs `url` and returns the whole reply, without white space, for `Json` to read.
    function Get(string memory url, HttpHeader[] memory headers) internal view returns (bool ok, string memory value) {
        return Precompile.callForString(GET, abi.encode(url, headers));
    }

    /// @notice Like `Get`, but reverts if that fails.
    function mustGet(string memory url, HttpHeader[] memory headers) internal view returns (string memory) {
        (bool ok, string memory value) = Get(url, headers);
        if (!ok) revert HttpReplyMissing();
        return value;
    }

    /// @notice POSTs `payload` to `url` and reads the integer at `pointer` in the reply.
    function PostI64(
        string memory url,
        string memory pointer,
        string memory payload,
        HttpHeader[] memory headers
    ) internal view returns (bool ok, int64 value) {
        (bool found, uint256 word) = Precompile.callForWord(POST_I64, abi.encode(url, pointer, payload, headers));
        return (found, int64(int256(word)));
    }

    /// @notice Like `PostI64`, but reverts if that fails.
    function mustPostI64(
        string memory url,
        string memory pointer,
        string memory payload,
        HttpHeader[] memory headers
    ) internal view returns (int64) {
        (bool ok, int64 value) = PostI64(url, pointer, payload, headers);
        if (!ok) revert HttpValueMissing(pointer);
        return value;
    }

    /// @notice POSTs `payload` to `url` and reads the boolean at `pointer` in the reply.
    function PostBool(
        string memory url,
        string memory pointer,
        string memory payload,
        HttpHeader[] memory headers
    ) internal view returns (bool ok, bool value) {
        (bool found, uint256 word) = Precompile.callForWord(POST_BOOL, abi.encode(url, pointer, payload, headers));
        return (found, word != 0);
    }

    /// @notice Like `PostBool`, but reverts if that fails.
    function mustPostBool(
        string memory url,
        string memory pointer,
        string memory payload,
        HttpHeader[] memory headers
    ) internal view returns (bool) {
        (bool ok, bool value) = PostBool(url, pointer, payload, headers);
        if (!ok) revert HttpValueMissing(pointer);
        return value;
    }

    /// @notice POSTs `payload` to `url` and reads the string at `pointer` in the reply.
    function PostString(
        string memory url,
        string memory pointer,
        string memory payload,
        HttpHeader[] memory headers
    ) internal view returns (bool ok, string memory value) {
        return Precompile.callForString(POST_STRING, abi.encode(url, pointer, payload, headers));
    }

    /// @notice Like `PostString`, but reverts if that fails.
    function mustPostString(
        string memory url,
        string memory pointer,
        string memory payload,
        HttpHeader[] memory headers
    ) internal view returns (string memory) {
        (bool ok, string memory value) = PostString(url, pointer, payload, headers);
        if (!ok) revert HttpValueMissing(pointer);
        return value;
    }

    /// @notice POSTs `payload` to `url` and returns the whole reply, without white space, for `Json` to read.
    function Post(
        string memory url,
        string memory payload,
        HttpHeader[] memory headers
    ) internal view returns (bool ok, string memory value) {
        return Precompile.callForString(POST, abi.encode(url, payload, headers));
    }

    /// @notice Like `Post`, but reverts if that fails.
    function mustPost(
        string memory url,
        string memory payload,
        HttpHeader[] memory headers
    ) internal view returns (string memory) {
        (bool ok, string memory value) = Post(url, payload, headers);
        if (!ok) revert HttpReplyMissing();
        return value;
    }
}
