// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

/// @title Scaled integers as decimal text
library StringShift {
    /// @notice The factor is not 1, 10, 100 and so on.
    error FactorNotPowerOfTen(uint256 factor);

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

    /// @dev In decimal, with zeros in front up to `minLength`.
    function _digits(uint256 value, uint256 minLength) private pure returns (bytes memory digits) {
        uint256 length = 0;
        for (uint256 rest = value; rest != 0; rest /= 10) ++length;
        digits = new bytes(length > minLength ? length : minLength);
        for (uint256 i = digits.length; i > 0; value /= 10) digits[--i] = bytes1(uint8(0x30 + (value % 10)));
    }
}
