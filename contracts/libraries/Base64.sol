// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Precompile} from "./Precompile.sol";

/// @title Base64, as in RFC 4648
library Base64 {
    /// @notice The text is not base64.
    error InvalidBase64();

    uint160 private constant ENCODE = 1231;
    uint160 private constant DECODE = 1232;

    /// @notice The standard alphabet, with padding.
    function encode(bytes memory data) internal view returns (string memory) {
        return Precompile.mustString(ENCODE, abi.encode(data, false));
    }

    /// @notice The URL alphabet, without padding.
    function encodeUrl(bytes memory data) internal view returns (string memory) {
        return Precompile.mustString(ENCODE, abi.encode(data, true));
    }

    /// @notice Reads either alphabet, with or without padding.
    function decode(string memory text) internal view returns (bool ok, bytes memory data) {
        (bool decoded, string memory value) = Precompile.callForString(DECODE, abi.encode(text));
        return (decoded, bytes(value));
    }

    /// @notice Like `decode`, but reverts if that fails.
    function mustDecode(string memory text) internal view returns (bytes memory) {
        (bool ok, bytes memory data) = decode(text);
        if (!ok) revert InvalidBase64();
        return data;
    }
}
