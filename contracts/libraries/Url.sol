// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Precompile} from "./Precompile.sol";

/// @title Text in URLs
library Url {
    uint160 private constant ENCODE = 1230;

    /// @notice Percent-encodes all but letters, digits and `-._~`, so `text` stays one path segment or query value.
    /// @dev No encoding can keep a segment that is just `.` or `..` from being read as a step along the path.
    function encode(string memory text) internal view returns (string memory) {
        return Precompile.mustString(ENCODE, abi.encode(text));
    }
}
