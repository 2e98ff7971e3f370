// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import "assay-vc/contracts/DynamicAssertion.sol";
import "assay-vc/contracts/libraries/Claim.sol";
import "assay-vc/contracts/libraries/Http.sol";

/// @notice Careless on purpose: it counts a failed lookup as zero. Only the host keeps that from being signed.
contract Score is DynamicAssertion {
    function execute(
        Identity[] memory,
        string[] memory secrets,
        bytes memory
    ) public view override returns (string memory, string memory, string[] memory, string memory, bool) {
        (, int64 score) = Http.GetI64(secrets[0], "/score", new HttpHeader[](0));
        return ("", "Score", Claim.toAssertions(Claim.gt("$score", "0")), "", score > 0);
    }
}
