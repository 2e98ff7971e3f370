// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import "assay-vc/contracts/DynamicAssertion.sol";
import "assay-vc/contracts/libraries/Assertions.sol";
import "assay-vc/contracts/libraries/Claim.sol";

/// @notice Claims that the assertions deployed under two fixed ids both hold.
contract Both is DynamicAssertion {
    bytes20 private constant MEMBER = hex"0000000000000000000000000000000000000001";
    bytes20 private constant BASIC_IDENTITY = hex"0000000000000000000000000000000000000002";

    function execute(
        Identity[] memory,
        string[] memory,
        bytes memory
    ) public view override returns (string memory, string memory, string[] memory, string memory, bool) {
        bool both = Assertions.run(MEMBER, "").value && Assertions.run(BASIC_IDENTITY, "").value;
        string[] memory claim = Claim.toAssertions(Claim.eq("$is_known_member", "true"));
        return ("You are a club member with a web2 account", "Known Member", claim, "urn:example:both:1", both);
    }
}
