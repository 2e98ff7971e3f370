// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

/// @title Text reduced to printable ASCII
library StringCleaner {
    /// @notice A copy of `text` with only the bytes from space to `~`. Quotes stay, so this is no escaping.
    function cleanString(string memory text) internal pure returns (string memory) {
        bytes memory raw = bytes(text);
        uint256 length = 0;
        for (uint256 i = 0; i < raw.length; ++i) {
            if (isVisibleChar(raw[i])) ++length;
        }
        bytes memory clean = new bytes(length);
        uint256 end = 0;
        for (uint256 i = 0; i < raw.length; ++i) {
            if (isVisibleChar(raw[i])) clean[end++] = raw[i];
        }
        return string(clean);
    }

    /// @notice Whether `char` is one of the bytes from space to `~`.
    function isVisibleChar(bytes1 char) internal pure returns (bool) {
        return char >= " " && char <= "~";
    }
}
