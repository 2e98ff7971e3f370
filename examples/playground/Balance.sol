// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import "assay-vc/contracts/DynamicAssertion.sol";
import "assay-vc/contracts/libraries/Claim.sol";
import "assay-vc/contracts/libraries/Http.sol";
import "assay-vc/contracts/libraries/Url.sol";
import "assay-vc/contracts/libraries/Utils.sol";

/// @notice Claims that the subject's first account holds at least 1,500 of a token at a bank.
/// @custom:params string token
contract Balance is DynamicAssertion {
    function execute(
        Identity[] memory identities,
        string[] memory,
        bytes memory params
    ) public view override returns (string memory, string memory, string[] memory, string memory, bool) {
        string memory token = abi.decode(params, (string));
        string memory url = string.concat(
            "https://bank.example/",
            Utils.mustToHex(identities[0].value),
            "?token=",
            Url.encode(token)
        );
        // Solidity has no fractions, so the balance is read in millionths.
        uint256 micros = Utils.mustParseDecimal(Http.mustGetString(url, "/balance", new HttpHeader[](0)), 6);

        Claim.Clause memory claim = Claim.all(Claim.eq("$token", token), Claim.gte("$holding_amount", "1500"));
        return ("Your balance at the bank", "Bank Balance", Claim.toAssertions(claim), "", micros >= 1500e6);
    }
}
