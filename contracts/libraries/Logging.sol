// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Precompile} from "./Precompile.sol";

/// @notice How much a line of the log matters.
enum LoggingLevel {
    Debug,
    Info,
    Warn,
    Err,
    Fatal
}

/// @title The run's log
/// @notice Whoever asks for a credential may ask for its log too. No level ends the run: revert for that.
library Logging {
    uint160 private constant LOG = 1050;

    /// @notice Logs at DEBUG.
    function debug(string memory message) internal view {
        log(LoggingLevel.Debug, message);
    }

    /// @notice Logs at INFO.
    function info(string memory message) internal view {
        log(LoggingLevel.Info, message);
    }

    /// @notice Logs at WARN.
    function warn(string memory message) internal view {
        log(LoggingLevel.Warn, message);
    }

    /// @notice Logs at ERROR.
    function error(string memory message) internal view {
        log(LoggingLevel.Err, message);
    }

    /// @notice Logs at FATAL.
    function fatal(string memory message) internal view {
        log(LoggingLevel.Fatal, message);
    }

    /// @notice Logs at `level`.
    function log(LoggingLevel level, string memory message) internal view {
        Precompile.callForWord(LOG, abi.encode(level, message));
    }
}
