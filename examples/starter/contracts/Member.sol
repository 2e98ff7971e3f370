// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import "assay-vc/contracts/DynamicAssertion.sol";
import "assay-vc/contracts/libraries/Claim.sol";
import "assay-vc/contracts/libraries/Http.sol";
import "assay-vc/contracts/libraries/Secrets.sol";
import "assay-vc/contracts/libraries/Utils.sol";

/// @notice Claims that one of the subject's EVM accounts has at least 100 points at a club.
contract Member is DynamicAssertion {
    function execute(
        Identity[] memory identities,
        string[] memory secrets,
        bytes memory
    ) public view override returns (string memory, string memory, string[] memory, string memory, bool) {
        HttpHeader[] memory headers = new HttpHeader[](1);
        headers[0] = HttpHeader("X-Api-Key", Secrets.getOr(secrets, "CLUB_KEY", secrets[0]));

        bool qualifies;
        for (uint256 i = 0; i < identities.length && !qualifies; i++) {
            if (!Identities.is_evm(identities[i])) continue;
            string memory url = string.concat("https://club.example/members/", Utils.mustToHex(identities[i].value));
            qualifies = Http.mustGetI64(url, "/points", headers) >= 100;
        }

        string[] memory claim = Claim.toAssertions(Claim.gte("$points", "100"));
        return ("You have at least 100 points at the club", "Club Member", claim, "urn:example:member:1", qualifies);
    }
}
