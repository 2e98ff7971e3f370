// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Precompile} from "./Precompile.sol";

/// @title Other deployed assertions
library Assertions {
    /// @notice What an assertion's `execute` returned. `value` is about these `assertions`, so read them too.
    struct Outcome {
        string description;
        string assertionType;
        string[] assertions;
        string schemaUrl;
        bool value;
    }

    uint160 private constant RUN = 1260;

    /// @notice Runs the assertion `id` for the same subject, with its own secrets and out of this run's budget.
    /// If it is refused for any reason, so is this run.
    function run(bytes20 id, bytes memory params) internal view returns (Outcome memory outcome) {
        uint256 data = Precompile.mustData(RUN, abi.encode(id, params));
        Precompile.link(data, 0);
        Precompile.link(data, 1);
        Precompile.linkItems(Precompile.link(data, 2));
        Precompile.link(data, 3);
        // solhint-disable-next-line no-inline-assembly
        assembly {
            outcome := data
        }
    }
}
