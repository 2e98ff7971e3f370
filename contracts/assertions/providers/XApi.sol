// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Http, HttpHeader} from "../../libraries/Http.sol";
import {Json} from "../../libraries/Json.sol";
import {StringComparison} from "../../libraries/StringComparison.sol";
import {Text} from "../common/Text.sol";
import {Replies, Reply} from "./Replies.sol";

/// @title Follower counts from X (Twitter)
library XApi {
    /// @notice The subject has a handle that X would not give out.
    error InvalidHandle(string rule);

    string private constant USERS = "https://api.x.com/2/users/by/username/";
    uint256 private constant MAX_HANDLE_LENGTH = 15;
    int64 private constant RATE_LIMIT_CODE = 88;

    /// @notice The followers of all the users together. A deleted or suspended user has none.
    /// @param token The bearer token, with or without "Bearer ".
    /// @param max The largest total that is credible.
    function totalFollowers(
        string memory token,
        string[] memory handles,
        uint256 max
    ) internal view returns (uint256 total) {
        Http.Request[] memory requests = _ask(token, handles);
        // Not `sendAllForJson`, because a 404 can be an answer here.
        Http.Response[] memory responses = Http.sendAll(requests);
        for (uint256 i = 0; i < responses.length; ++i) {
            uint256 followers = _followers(handles[i], requests[i].url, responses[i]);
            if (followers > max - total) Http.refuse(USERS, "its counts are too large to add up", false);
            total += followers;
        }
    }

    function _ask(string memory token, string[] memory handles) private pure returns (Http.Request[] memory requests) {
        bool hasScheme = StringComparison.compareStringsIgnoreCase(
            string(abi.encodePacked(bytes7(bytes(token)))),
            "Bearer "
        );
        HttpHeader[] memory headers = new HttpHeader[](1);
        headers[0] = HttpHeader("Authorization", hasScheme ? token : string(abi.encodePacked("Bearer ", token)));
        requests = new Http.Request[](handles.length);
        for (uint256 i = 0; i < handles.length; ++i) {
            if (!_isHandle(bytes(handles[i])))
                revert InvalidHandle("A Twitter handle is 1 to 15 letters, digits or underscores");
            bytes memory url = abi.encodePacked(USERS, handles[i], "?user.fields=public_metrics");
            requests[i] = Http.Request("GET", string(url), headers, "");
        }
    }

    function _isHandle(bytes memory handle) private pure returns (bool) {
        if (handle.length == 0 || handle.length > MAX_HANDLE_LENGTH) return false;
        for (uint256 i = 0; i < handle.length; ++i) {
            bytes1 char = handle[i];
            bool isLetter = (char >= "a" && char <= "z") || (char >= "A" && char <= "Z");
            if (!isLetter && !(char >= "0" && char <= "9") && char != "_") return false;
        }
        return true;
    }

    function _followers(
        string memory handle,
        string memory url,
        Http.Response memory response
    ) private view returns (uint256) {
        if (!response.answered) Http.refuse(url, response.failure, response.retryable);
        if (response.status != 200 && response.status != 404) {
            Http.refuse(
                url,
                string(abi.encodePacked("it answered with status ", Text.decimal(response.status))),
                response.retryable
            );
        }
        (bool isJson, Json.Handle json) = Json.parse(string(response.body));
        if (!isJson) Http.refuse(url, "its reply is not JSON", false);
        Reply memory reply = Reply(url, json);
        if (response.status == 200 && Json.has(json, "/data")) return _countOf(handle, reply);
        _checkUserIsGone(handle, reply);
        return 0;
    }

    function _countOf(string memory handle, Reply memory reply) private view returns (uint256) {
        if (_differs(reply, "/data", "/username", handle)) Replies.refuse(reply, "its reply is about another user");
        return Replies.count(reply, "/data/public_metrics/followers_count");
    }

    /// @dev The status proves nothing: a gateway answers 404 too, and so does X for a route that it has withdrawn.
    /// X lists its reasons in `errors`, or gives one as the whole reply. Any but "no such user" leaves the count unknown.
    function _checkUserIsGone(string memory handle, Reply memory reply) private view {
        (, int64 errors) = Json.getArrayLen(reply.json, "/errors");
        if (errors == 0 && !_saysGone(handle, reply, "")) {
            Replies.refuse(reply, "its reply has no user, and does not say that the user is missing or suspended");
        }
        for (uint256 i = 0; i < uint64(errors); ++i) {
            bytes memory place = abi.encodePacked("/errors/", Text.decimal(i));
            (, int64 code) = Json.getI64(reply.json, string(abi.encodePacked(place, "/code")));
            if (code == RATE_LIMIT_CODE) Http.refuse(reply.url, "it reported a rate limit", true);
            if (!_saysGone(handle, reply, place)) {
                Replies.refuse(reply, "it reported an error other than a missing or suspended user");
            }
        }
    }

    function _saysGone(string memory handle, Reply memory reply, bytes memory place) private view returns (bool) {
        if (_differs(reply, place, "/resource_type", "user") || _differs(reply, place, "/value", handle)) return false;
        return
            _says(reply, place, "/type", "api.twitter.com/2/problems/resource-not-found") ||
            _says(reply, place, "/type", "api.x.com/2/problems/resource-not-found") ||
            _says(reply, place, "/detail", "Could not find user with username") ||
            _says(reply, place, "/detail", "User has been suspended");
    }

    function _differs(
        Reply memory reply,
        bytes memory place,
        string memory field,
        string memory expected
    ) private view returns (bool) {
        (bool found, string memory text) = Json.getString(reply.json, string(abi.encodePacked(place, field)));
        return found && !StringComparison.compareStringsIgnoreCase(text, expected);
    }

    function _says(
        Reply memory reply,
        bytes memory place,
        string memory field,
        string memory words
    ) private view returns (bool) {
        (, string memory text) = Json.getString(reply.json, string(abi.encodePacked(place, field)));
        return Text.contains(text, words);
    }
}
