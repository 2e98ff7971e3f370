// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Precompile} from "./Precompile.sol";

/// @title Secrets by name
/// @notice For secrets of the form `NAME=value`, which a .env file gives. Names are case-sensitive.
library Secrets {
    /// @notice No secret has this name.
    error SecretMissing(string name);

    uint160 private constant GET = 1234;

    /// @notice The value of the secret `name`.
    function get(string[] memory secrets, string memory name) internal view returns (bool ok, string memory value) {
        return Precompile.callForString(GET, abi.encode(secrets, name));
    }

    /// @notice Like `get`, but reverts if there is none.
    function mustGet(string[] memory secrets, string memory name) internal view returns (string memory) {
        (bool ok, string memory value) = get(secrets, name);
        if (!ok) revert SecretMissing(name);
        return value;
    }

    /// @notice Like `get`, but gives `otherwise` if there is none, or if it is empty.
    function getOr(
        string[] memory secrets,
        string memory name,
        string memory otherwise
    ) internal view returns (string memory) {
        (, string memory value) = get(secrets, name);
        return bytes(value).length > 0 ? value : otherwise;
    }
}
