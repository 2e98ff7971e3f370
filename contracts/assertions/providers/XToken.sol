// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Secrets} from "../../libraries/Secrets.sol";
import {StringComparison} from "../../libraries/StringComparison.sol";
import {StringShift} from "../../libraries/StringShift.sol";
import {Text} from "../common/Text.sol";

/// @title Which of the operator's secrets may be sent to X
library XToken {
    /// @dev How the bearer token of an app on X starts.
    bytes16 private constant APP_TOKEN_START = "AAAAAAAAAAAAAAAA";
    /// @dev A name that is made of these words alone speaks of no other service.
    string private constant NEUTRAL_WORDS = "_x_api_app_auth_access_bearer_token_key_secret_";

    /// @notice The secret `X_BEARER_TOKEN`, or else the first one unless it is for something else. Empty if neither.
    function find(string[] memory secrets) internal view returns (string memory token) {
        (, token) = Secrets.get(secrets, "X_BEARER_TOKEN");
        if (bytes(token).length == 0 && secrets.length > 0) {
            (string memory name, string memory value) = _split(secrets[0]);
            if (_mayBeForX(name) || bytes16(bytes(value)) == APP_TOKEN_START) token = value;
        }
        return _isUrlOrProse(bytes(token)) ? "" : token;
    }

    /// @dev A token can hold "=" too: as Base64 padding, or in the middle of one that X gave out.
    function _split(string memory secret) private pure returns (string memory name, string memory value) {
        bytes memory raw = bytes(secret);
        if (bytes4(raw) == "AAAA" || _hasScheme(raw)) return ("", secret);
        uint256 sign = 0;
        while (sign < raw.length && raw[sign] != "=") ++sign;
        if (sign == raw.length) return ("", secret);
        uint256 end = sign;
        while (end < raw.length && raw[end] == "=") ++end;
        name = StringComparison.toLower(StringShift.substring(secret, 0, sign));
        if (end == raw.length && !Text.contains(name, "_")) return ("", secret);
        value = StringShift.substring(secret, sign + 1, raw.length);
    }

    function _mayBeForX(string memory name) private pure returns (bool) {
        if (Text.contains(name, "twitter")) return true;
        bytes memory raw = abi.encodePacked(name, "_");
        uint256 start = 0;
        for (uint256 i = 0; i < raw.length; ++i) {
            if (raw[i] != "_" && (raw[i] < "0" || raw[i] > "9")) continue;
            bytes memory word = abi.encodePacked("_", StringShift.substring(name, start, i), "_");
            if (i > start && !Text.contains(NEUTRAL_WORDS, string(word))) return false;
            start = i + 1;
        }
        return true;
    }

    /// @dev No bearer token has a colon or a space (RFC 6750, section 2.1).
    function _isUrlOrProse(bytes memory token) private pure returns (bool) {
        for (uint256 i = _hasScheme(token) ? 7 : 0; i < token.length; ++i) {
            bytes1 char = token[i];
            if (char == ":" || char == " ") return true;
        }
        return false;
    }

    function _hasScheme(bytes memory token) private pure returns (bool) {
        return StringComparison.compareStringsIgnoreCase(string(abi.encodePacked(bytes7(token))), "Bearer ");
    }
}
