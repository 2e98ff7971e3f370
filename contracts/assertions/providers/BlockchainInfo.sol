// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Http} from "../../libraries/Http.sol";
import {Amount} from "../common/Amounts.sol";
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
    function add(Amount memory sum, Reply[] memory replies) internal view {
        for (uint256 i = 0; i < replies.length; ++i) {
            Replies.checkNoError(replies[i]);
            Replies.addTo(replies[i], sum, Replies.count(replies[i], "/wallet/final_balance"), BTC_DECIMALS);
        }
    }
}
