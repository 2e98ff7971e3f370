// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Precompile} from "./Precompile.sol";

/// @title Conversions between text, numbers and addresses
/// @notice Prefer the `must` functions, which revert where the others return `(false, zero)`.
/// @dev Errors never carry the input, since it may be a secret. The run's log says what was wrong with it.
library Utils {
    /// @notice The host could not write the bytes as hex.
    error HexEncodingFailed();
    /// @notice The network is unknown, or the payload is not an account on it.
    error InvalidIdentity(uint32 network);
    /// @notice The text is not a hex number that fits a uint256.
    error InvalidHexNumber();
    /// @notice The text is not a decimal number that, once scaled, fits a uint256.
    error InvalidDecimal();
    /// @notice The text is not a whole number that fits a uint256.
    error InvalidInteger();

    uint160 private constant TO_HEX = 1051;
    uint160 private constant IDENTITY_TO_STRING = 1052;
    uint160 private constant HEX_TO_NUMBER = 1053;
    uint160 private constant PARSE_DECIMAL = 1054;
    uint160 private constant PARSE_INT = 1055;

    /// @notice Writes bytes as `0x` and lower-case hex.
    function toHex(bytes memory data) internal view returns (bool ok, string memory value) {
        return Precompile.callForString(TO_HEX, abi.encode(data));
    }

    /// @notice Like `toHex`, but reverts if that fails.
    function mustToHex(bytes memory data) internal view returns (string memory) {
        (bool ok, string memory value) = toHex(data);
        if (!ok) revert HexEncodingFailed();
        return value;
    }

    /// @notice Writes an identity's `value` as its address on `network`, one of `Web3Networks`.
    function identityToString(
        uint32 network,
        bytes memory payload
    ) internal view returns (bool ok, string memory value) {
        return Precompile.callForString(IDENTITY_TO_STRING, abi.encode(network, payload));
    }

    /// @notice Like `identityToString`, but reverts if that fails.
    function mustIdentityToString(uint32 network, bytes memory payload) internal view returns (string memory) {
        (bool ok, string memory value) = identityToString(network, payload);
        if (!ok) revert InvalidIdentity(network);
        return value;
    }

    /// @notice Reads a hex number, with or without `0x`.
    function hexToNumber(string memory text) internal view returns (bool ok, uint256 value) {
        return Precompile.callForWord(HEX_TO_NUMBER, abi.encode(text));
    }

    /// @notice Like `hexToNumber`, but reverts if that fails.
    function mustHexToNumber(string memory text) internal view returns (uint256) {
        (bool ok, uint256 value) = hexToNumber(text);
        if (!ok) revert InvalidHexNumber();
        return value;
    }

    /// @notice Reads a decimal number times `10 ** decimals`. Surplus digits are cut: `("1.239", 2)` is 123.
    function parseDecimal(string memory text, uint8 decimals) internal view returns (bool ok, uint256 value) {
        return Precompile.callForWord(PARSE_DECIMAL, abi.encode(text, decimals));
    }

    /// @notice Like `parseDecimal`, but reverts if that fails.
    function mustParseDecimal(string memory text, uint8 decimals) internal view returns (uint256) {
        (bool ok, uint256 value) = parseDecimal(text, decimals);
        if (!ok) revert InvalidDecimal();
        return value;
    }

    /// @notice Reads a whole decimal number that is not negative.
    function parseInt(string memory text) internal view returns (bool ok, uint256 value) {
        return Precompile.callForWord(PARSE_INT, abi.encode(text));
    }

    /// @notice Like `parseInt`, but reverts if that fails.
    function mustParseInt(string memory text) internal view returns (uint256) {
        (bool ok, uint256 value) = parseInt(text);
        if (!ok) revert InvalidInteger();
        return value;
    }
}
