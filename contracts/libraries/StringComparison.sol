// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

/// @title Text without regard to ASCII case
library StringComparison {
    /// @notice Whether two texts differ at most in the case of the letters A to Z.
    function compareStringsIgnoreCase(string memory a, string memory b) internal pure returns (bool) {
        if (bytes(a).length != bytes(b).length) return false;
        if (keccak256(bytes(a)) == keccak256(bytes(b))) return true;
        for (uint256 i = 0; i < bytes(a).length; ++i) {
            if (_lower(bytes(a)[i]) != _lower(bytes(b)[i])) return false;
        }
        return true;
    }

    /// @notice A copy of `text` with A to Z in lower case, and all else as it was.
    function toLower(string memory text) internal pure returns (string memory) {
        bytes memory lower = abi.encodePacked(text);
        for (uint256 i = 0; i < lower.length; ++i) {
            bytes1 char = lower[i];
            if (char <= "Z" && char >= "A") lower[i] = char | 0x20;
        }
        return string(lower);
    }

    function _lower(bytes1 char) private pure returns (bytes1) {
        return char >= "A" && char <= "Z" ? char | 0x20 : char;
    }
}
