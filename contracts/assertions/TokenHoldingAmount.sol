// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {DynamicAssertion} from "../DynamicAssertion.sol";
import {Claim} from "../libraries/Claim.sol";
import {Identity} from "../libraries/Identities.sol";
import {Amount, Amounts} from "./common/Amounts.sol";
import {Text} from "./common/Text.sol";
import {Holdings} from "./tokens/Holdings.sol";
import {Token} from "./tokens/Tokens.sol";
import {TokenTable} from "./tokens/TokenTable.sol";

/// @title Token Holding Amount
/// @notice The range in which the subject's balance of a token lies, over all accounts and networks; true if above zero.
/// @custom:params string token
contract TokenHoldingAmount is DynamicAssertion, TokenTable {
    string private constant DESCRIPTION = "The amount of a particular token you are holding";
    string private constant SCHEMA_URL = "urn:assay:schema:token-holding-amount:1";

    /// @inheritdoc DynamicAssertion
    function execute(
        Identity[] memory identities,
        string[] memory secrets,
        bytes memory params
    ) public view override returns (string memory, string memory, string[] memory, string memory, bool) {
        Token storage token = _find(Text.nameIn(params));
        Amount memory held = Holdings.total(token.places, identities, secrets);
        string[] memory assertions = Claim.toAssertions(
            _withRange(token.nameClause, token.networksClause, token.ladder, held)
        );
        return (DESCRIPTION, "Token Holding Amount", assertions, SCHEMA_URL, !Amounts.isZero(held));
    }
}
