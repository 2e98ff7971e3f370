// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import "assay-vc/contracts/DynamicAssertion.sol";
import "assay-vc/contracts/libraries/Claim.sol";
import "assay-vc/contracts/libraries/Logging.sol";

/// @notice Claims that the subject has linked a GitHub account.
contract Hello is DynamicAssertion {
    function execute(
        Identity[] memory identities,
        string[] memory,
        bytes memory
    ) public view override returns (string memory, string memory, string[] memory, string memory, bool) {
        bool found;
        for (uint256 i = 0; i < identities.length; i++) {
            if (!Identities.is_github(identities[i])) continue;
            Logging.info(string.concat("Hello, ", string(identities[i].value)));
            found = true;
        }
        string[] memory claim = Claim.toAssertions(Claim.eq("$has_github_account", "true"));
        return ("You have linked a GitHub account", "GitHub User", claim, "", found);
    }
}
