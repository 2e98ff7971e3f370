// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Precompile} from "./Precompile.sol";

/// @title Dates and times
library Time {
    /// @notice The text is not an ISO 8601 date or time since 1970.
    error InvalidTime();

    uint160 private constant PARSE = 1233;

    /// @notice An ISO 8601 time as whole seconds since 1970, to compare with `block.timestamp`. A date alone is its
    /// midnight in UTC. A time without a zone fails, since it could be any of a day's worth of moments.
    function parse(string memory text) internal view returns (bool ok, uint256 time) {
        return Precompile.callForWord(PARSE, abi.encode(text));
    }

    /// @notice Like `parse`, but reverts if that fails.
    function mustParse(string memory text) internal view returns (uint256) {
        (bool ok, uint256 time) = parse(text);
        if (!ok) revert InvalidTime();
        return time;
    }
}
