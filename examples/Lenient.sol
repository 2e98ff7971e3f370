// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

// Neither file is beside this one, so Assay supplies its own.
import "./DynamicAssertion.sol";
import "./libraries/Http.sol";

/// @notice In the style of contracts written for Litentry: it counts a failed lookup as no points. Do not copy that.
contract Lenient is DynamicAssertion {
    function execute(
        Identity[] memory,
        string[] memory,
        bytes memory
    ) public view override returns (string memory, string memory, string[] memory, string memory, bool) {
        (, int64 points) = Http.GetI64("https://club.example/members/me", "/points", new HttpHeader[](0));
        string[] memory claim = new string[](1);
        // solhint-disable-next-line quotes
        claim[0] = '{"src":"$points","op":">=","dst":"100"}';
        return ("You have at least 100 points at the club", "Club Member", claim, "", points >= 100);
    }
}
