// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

/// @title Scaled integers as decimal text
library StringShift {
    /// @notice The factor is not 1, 10, 100 and so on.
    error FactorNotPowerOfTen(uint256 factor);
    /// @notice The range runs backwards, or past the end of the text.
    error SubstringOutOfRange(uint256 start, uint256 end, uint256 length);

    /// @notice Writes `value / factor` exactly, with no trailing zeros: `(1500, 1000)` is "1.5", `(1, 1000)` is "0.001".
    /// @param factor A power of ten.
    function toShiftedString(uint256 value, uint256 factor) internal pure returns (string memory) {
        // Zeros at the end of the fraction cancel against the factor.
        uint256 decimals = 0;
        for (uint256 rest = factor; rest != 1; rest /= 10) {
            if (rest == 0 || rest % 10 != 0) revert FactorNotPowerOfTen(factor);
            if (decimals == 0 && value % 10 == 0) value /= 10;
            else ++decimals;
        }
        if (decimals == 0) return string(_digits(value, 1));
        uint256 unit = 10 ** decimals;
        return string(abi.encodePacked(_digits(value / unit, 1), ".", _digits(value % unit, decimals)));
    }

    /// @notice A copy of the bytes from `start` up to, and without, `end`.
    function substring(string memory text, uint256 start, uint256 end) internal pure returns (string memory) {
        bytes memory raw = bytes(text);
        if (start > end || end > raw.length) revert SubstringOutOfRange(start, end, raw.length);
        bytes memory part = new bytes(end - start);
        for (uint256 i = 0; i < part.length; ++i) part[i] = raw[start + i];
        return string(part);
    }

    /// @notice Drops the final zeros, and then a final dot: "1.50" is "1.5", and "2.00" is "2".
    /// @dev For text with a fraction. It does not look for the dot first, so "100" is "1".
    function removeTrailingZeros(string memory text) internal pure returns (string memory) {
        bytes memory raw = bytes(text);
        uint256 end = raw.length;
        while (end > 0 && raw[end - 1] == "0") --end;
        if (end > 0 && raw[end - 1] == ".") --end;
        return substring(text, 0, end);
    }

    /// @dev In decimal, with zeros in front up to `minLength`.
    function _digits(uint256 value, uint256 minLength) private pure returns (bytes memory digits) {
        uint256 length = 0;
        for (uint256 rest = value; rest != 0; rest /= 10) ++length;
        digits = new bytes(length > minLength ? length : minLength);
        for (uint256 i = digits.length; i > 0; value /= 10) digits[--i] = bytes1(uint8(0x30 + (value % 10)));
    }
}
