// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Http} from "../../libraries/Http.sol";
import {Identity} from "../../libraries/Identities.sol";
import {Accounts} from "../common/Accounts.sol";
import {Amount} from "../common/Amounts.sol";
import {BlockchainInfo} from "../providers/BlockchainInfo.sol";
import {EvmNode} from "../providers/EvmNode.sol";
import {GeniiData} from "../providers/GeniiData.sol";
import {JsonRpc, Node} from "../providers/JsonRpc.sol";
import {Replies, Reply} from "../providers/Replies.sol";
import {SolanaNode} from "../providers/SolanaNode.sol";
import {Ledger, Place} from "./Tokens.sol";

/// @title How much of a token a subject holds
library Holdings {
    /// @notice The sum over every account in every place. All calls go out together, and none goes to a place where
    /// the subject has no account.
    function total(
        Place[] memory places,
        Identity[] memory identities,
        string[] memory secrets
    ) internal view returns (Amount memory sum) {
        string[][] memory accounts = new string[][](places.length);
        Http.Request[][] memory requests = new Http.Request[][](places.length);
        for (uint256 i = 0; i < places.length; ++i) {
            Place memory place = places[i];
            // Listing accounts is costly, and most tokens have the same ledger on several networks.
            bool asBefore = i > 0 && place.ledger == places[i - 1].ledger;
            string[] memory owners = accounts[i] = asBefore ? accounts[i - 1] : _accounts(place.ledger, identities);
            if (owners.length > 0) requests[i] = _ask(place, owners, secrets);
        }
        Reply[][] memory replies = Replies.fetchGroups(requests);
        for (uint256 i = 0; i < places.length; ++i) {
            string[] memory owners = accounts[i];
            if (owners.length > 0) _add(sum, replies[i], places[i], owners, secrets);
        }
    }

    function _accounts(Ledger ledger, Identity[] memory identities) private view returns (string[] memory) {
        if (ledger == Ledger.Erc20 || ledger == Ledger.EvmCoin) return Accounts.onEvm(identities);
        if (ledger == Ledger.Spl || ledger == Ledger.Sol) return Accounts.onSolana(identities);
        return Accounts.onBitcoin(identities);
    }

    function _ask(
        Place memory place,
        string[] memory accounts,
        string[] memory secrets
    ) private view returns (Http.Request[] memory) {
        Ledger ledger = place.ledger;
        if (ledger == Ledger.Btc) return BlockchainInfo.ask(accounts);
        if (ledger == Ledger.Brc20) return GeniiData.ask(secrets, place.id, accounts);
        Node memory node = JsonRpc.nodeOf(place.network, secrets);
        if (ledger == Ledger.Erc20) return EvmNode.askTokens(node, place.id, accounts);
        if (ledger == Ledger.EvmCoin) return EvmNode.askCoins(node, accounts);
        if (ledger == Ledger.Spl) return SolanaNode.askTokens(node, place.id, accounts);
        return SolanaNode.askCoins(node, accounts);
    }

    function _add(
        Amount memory sum,
        Reply[] memory replies,
        Place memory place,
        string[] memory accounts,
        string[] memory secrets
    ) private view {
        Ledger ledger = place.ledger;
        if (ledger == Ledger.Erc20) EvmNode.addTokens(sum, replies);
        else if (ledger == Ledger.EvmCoin) EvmNode.addCoins(sum, replies);
        else if (ledger == Ledger.Spl) SolanaNode.addTokens(sum, replies, place.id);
        else if (ledger == Ledger.Sol) SolanaNode.addCoins(sum, replies);
        else if (ledger == Ledger.Btc) BlockchainInfo.add(sum, replies, accounts);
        else GeniiData.add(sum, replies, secrets, place.id, accounts);
    }
}
