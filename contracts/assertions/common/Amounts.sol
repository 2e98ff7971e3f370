// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

/// @notice A number of tokens: `whole + fraction / 10 ** 76`.
/// @dev In two parts, so that balances of any precision add up without losing a digit.
struct Amount {
    uint256 whole;
    uint256 fraction;
}

/// @title Exact sums of balances that differ in precision
library Amounts {
    /// @dev The most for which two fractions still add up within a uint256.
    uint256 private constant MAX_DECIMALS = 76;
    uint256 private constant ONE = 1e76;

    /// @notice Adds `units / 10 ** decimals` to `sum`, in place.
    /// @return False if the result cannot be held exactly. `sum` is then unchanged.
    function tryAdd(Amount memory sum, uint256 units, uint256 decimals) internal pure returns (bool) {
        if (decimals > MAX_DECIMALS) return false;
        if (units == 0) return true;
        // `unit` is at most `ONE`, each fraction is below `ONE`, and `whole` is tested before it is added.
        unchecked {
            uint256 unit = 10 ** decimals;
            uint256 fraction = sum.fraction + (units % unit) * (ONE / unit);
            uint256 whole = units / unit + fraction / ONE;
            if (whole > type(uint256).max - sum.whole) return false;
            sum.whole += whole;
            sum.fraction = fraction % ONE;
        }
        return true;
    }

    function isZero(Amount memory amount) internal pure returns (bool) {
        return amount.whole == 0 && amount.fraction == 0;
    }

    function isBelow(Amount memory a, Amount memory b) internal pure returns (bool) {
        return a.whole < b.whole || (a.whole == b.whole && a.fraction < b.fraction);
    }
}
