// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import "assay-vc/contracts/DynamicAssertion.sol";
import "assay-vc/contracts/libraries/Claim.sol";
import "assay-vc/contracts/libraries/Http.sol";
import "assay-vc/contracts/libraries/Utils.sol";

/// @notice Claims that the subject's first account has at least 100 points at a club.
contract Points is DynamicAssertion {
    function execute(
        Identity[] memory accounts,
        string[] memory,
        bytes memory
    ) public view override returns (string memory, string memory, string[] memory, string memory, bool) {
        string memory url = string.concat("https://club.example/members/", Utils.mustToHex(accounts[0].value));
        int64 points = Http.mustGetI64(url, "/points", new HttpHeader[](0));
        string[] memory claim = Claim.toAssertions(Claim.gte("$points", "100"));
        return ("You have at least 100 points at the club", "Club Member", claim, "", points >= 100);
    }
}
