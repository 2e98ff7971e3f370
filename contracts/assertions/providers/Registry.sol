// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Http, HttpHeader} from "../../libraries/Http.sol";
import {Json} from "../../libraries/Json.sol";
import {Replies, Reply} from "./Replies.sol";

/// @title A web API that says yes or no about an account
library Registry {
    /// @notice Whether it says yes about any of the accounts. It must answer about all of them.
    /// @param url The URL up to the account, which must need no escaping.
    /// @param pointer Where the boolean is in the reply.
    function listsAny(
        string memory url,
        string memory pointer,
        string[] memory accounts
    ) internal view returns (bool listed) {
        return listsAny(url, pointer, accounts, new HttpHeader[](0));
    }

    /// @notice The same, with headers on every call.
    function listsAny(
        string memory url,
        string memory pointer,
        string[] memory accounts,
        HttpHeader[] memory headers
    ) internal view returns (bool listed) {
        Http.Request[] memory requests = new Http.Request[](accounts.length);
        for (uint256 i = 0; i < accounts.length; ++i) {
            requests[i] = Http.Request("GET", string(abi.encodePacked(url, accounts[i])), headers, "");
        }
        Reply[] memory replies = Replies.fetch(requests);
        for (uint256 i = 0; i < replies.length; ++i) {
            Replies.checkNoError(replies[i]);
            if (Json.has(replies[i].json, "/success") && !Replies.flag(replies[i], "/success")) {
                Replies.refuse(replies[i], "it reported that it did not succeed");
            }
            if (Replies.flag(replies[i], pointer)) listed = true;
        }
    }
}
