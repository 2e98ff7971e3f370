// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Json} from "./Json.sol";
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
    /// @notice A request with any method. No `Content-Type` is added for you.
    struct Request {
        string method;
        string url;
        HttpHeader[] headers;
        bytes body;
    }

    /// @notice A reply of any status if `answered`, and otherwise a `failure` such as "timeout: ...". Header names are
    /// in lower case. `retryable` says whether the failure or the status may pass.
    struct Response {
        bool answered;
        uint16 status;
        HttpHeader[] headers;
        string failure;
        bool retryable;
        bytes body;
    }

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
    uint160 private constant SEND_ALL = 1200;
    uint160 private constant SEND_ALL_FOR_JSON = 1201;
    uint160 private constant REFUSE = 1202;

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

    /// @notice Sends one request. Whatever comes back is yours to judge: call `refuse` if it is no answer.
    function send(Request memory request) internal view returns (Response memory) {
        Request[] memory requests = new Request[](1);
        requests[0] = request;
        return sendAll(requests)[0];
    }

    /// @notice Like `send`, for requests that go out together. The responses are in the same order.
    function sendAll(Request[] memory requests) internal view returns (Response[] memory responses) {
        uint256[] memory items = Precompile.linkItems(Precompile.mustData(SEND_ALL, abi.encode(requests)));
        for (uint256 i = 0; i < items.length; ++i) {
            // Members 2, 3 and 5 of a Response are its headers, failure and body.
            uint256[] memory headers = Precompile.linkItems(Precompile.link(items[i], 2));
            for (uint256 j = 0; j < headers.length; ++j) {
                Precompile.link(headers[j], 0);
                Precompile.link(headers[j], 1);
            }
            Precompile.link(items[i], 3);
            Precompile.link(items[i], 5);
        }
        // solhint-disable-next-line no-inline-assembly
        assembly {
            responses := items
        }
    }

    /// @notice Sends requests together and parses their replies. Unless every one is a 2xx with JSON, the run ends
    /// in `provider_failed`.
    function sendAllForJson(Request[] memory requests) internal view returns (Json.Handle[] memory replies) {
        uint256 data = Precompile.mustData(SEND_ALL_FOR_JSON, abi.encode(requests));
        // solhint-disable-next-line no-inline-assembly
        assembly {
            replies := data
        }
    }

    /// @notice Ends the run in `provider_failed`, and does not return. Only the host of `url` is shown.
    /// @param cause Completes "api.example.com failed: ...".
    function refuse(string memory url, string memory cause, bool retryable) internal view {
        Precompile.mustWord(REFUSE, abi.encode(url, cause, retryable));
    }
}
