// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Precompile} from "./Precompile.sol";

/// @title A deployment's own cache
/// @notice It may forget at any time, so always be ready to fetch again. Every subject's runs share it: put the
/// account in the key of anything that is about one.
library Cache {
    uint160 private constant GET = 1250;
    uint160 private constant SET = 1251;
    uint160 private constant SET_LIFETIME = 1252;
    uint160 private constant REMOVE = 1253;

    /// @notice The value under `key`. It has no twin that reverts, since a miss is always possible.
    function get(bytes memory key) internal view returns (bool found, bytes memory value) {
        (bool ok, string memory text) = Precompile.callForString(GET, abi.encode(key));
        return (ok, bytes(text));
    }

    /// @notice Keeps `value` for at most `lifetime` seconds. Nothing is kept once a provider has failed in this run.
    function set(bytes memory key, bytes memory value, uint256 lifetime) internal view returns (bool kept) {
        return Precompile.mustWord(SET, abi.encode(key, value, lifetime)) == 1;
    }

    /// @notice Makes an entry lapse `lifetime` seconds from now. One that has lapsed already stays gone.
    function setLifetime(bytes memory key, uint256 lifetime) internal view returns (bool found) {
        return Precompile.mustWord(SET_LIFETIME, abi.encode(key, lifetime)) == 1;
    }

    /// @notice Forgets an entry.
    function remove(bytes memory key) internal view returns (bool found) {
        return Precompile.mustWord(REMOVE, abi.encode(key)) == 1;
    }
}
