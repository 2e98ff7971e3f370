// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Http} from "../../libraries/Http.sol";
import {Json} from "../../libraries/Json.sol";
import {Amount} from "../common/Amounts.sol";
import {Text} from "../common/Text.sol";
import {Replies, Reply} from "./Replies.sol";

/// @title Bitcoin balances from blockchain.info
library BlockchainInfo {
    uint256 private constant BTC_DECIMALS = 8;
    /// @dev An address has up to 62 characters, so a URL stays under 2,000.
    uint256 private constant ADDRESSES_PER_CALL = 30;

    /// @notice Asks for the total of the addresses, some at a time.
    function ask(string[] memory addresses) internal pure returns (Http.Request[] memory requests) {
        requests = new Http.Request[]((addresses.length + ADDRESSES_PER_CALL - 1) / ADDRESSES_PER_CALL);
        uint256 next = 0;
        for (uint256 i = 0; i < requests.length; ++i) {
            bytes memory active = bytes(addresses[next++]);
            while (next < addresses.length && next % ADDRESSES_PER_CALL != 0) {
                active = abi.encodePacked(active, "|", addresses[next++]);
            }
            // `n` is the number of transactions to list.
            requests[i] = Replies.get(abi.encodePacked("https://blockchain.info/multiaddr?active=", active, "&n=0"));
        }
    }

    /// @notice Adds the replies to `ask` to `sum`.
    function add(Amount memory sum, Reply[] memory replies, string[] memory addresses) internal view {
        for (uint256 i = 0; i < replies.length; ++i) {
            Replies.checkNoError(replies[i]);
            _checkListed(replies[i], addresses, i * ADDRESSES_PER_CALL);
            Replies.addTo(replies[i], sum, Replies.count(replies[i], "/wallet/final_balance"), BTC_DECIMALS);
        }
    }

    /// @dev A reply need not list the addresses of its call, which start at `first`, but it must list no other.
    function _checkListed(Reply memory reply, string[] memory addresses, uint256 first) private view {
        uint256 end = first + ADDRESSES_PER_CALL;
        if (end > addresses.length) end = addresses.length;
        (, int64 count) = Json.getArrayLen(reply.json, "/addresses");
        for (uint256 i = 0; i < uint64(count); ++i) {
            bytes memory pointer = abi.encodePacked("/addresses/", Text.decimal(i), "/address");
            (bool isNamed, string memory listed) = Json.getString(reply.json, string(pointer));
            if (!isNamed) continue;
            uint256 next = first;
            while (next < end && !Text.equal(listed, addresses[next])) ++next;
            if (next == end) Replies.refuse(reply, "its reply lists an address that was not asked for");
        }
    }
}
