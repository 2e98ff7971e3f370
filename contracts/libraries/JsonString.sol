// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

/// @title Text inside a JSON string
library JsonString {
    /// @dev 0x0101…01. A byte times this is that byte in all 32 places of a word.
    uint256 private constant ONES = 0x0101010101010101010101010101010101010101010101010101010101010101;
    uint256 private constant SPACES = 0x2020202020202020202020202020202020202020202020202020202020202020;
    bytes16 private constant HEX_DIGITS = "0123456789abcdef";

    /// @notice Escapes quotes, backslashes and control characters (RFC 8259, section 7), and keeps all else.
    /// @return The text to put between two quotes. If nothing needs escaping it is `text` itself, not a copy.
    function escape(string memory text) internal pure returns (string memory) {
        return _isPlain(bytes(text)) ? text : string(_escapeBytes(bytes(text)));
    }

    /// @dev Looks at 32 bytes at a time. The last word is filled up with spaces, which need no escape.
    function _isPlain(bytes memory text) private pure returns (bool) {
        if (text.length <= 32) return _isPlainWord(uint256(bytes32(text)) | (SPACES >> (text.length << 3)));
        // With an offset and a count before it, the text is the ABI encoding of an array of words.
        uint256[] memory words = abi.decode(
            abi.encodePacked(uint256(32), (text.length + 31) / 32, text, SPACES),
            (uint256[])
        );
        for (uint256 i = 0; i < words.length; ++i) {
            if (!_isPlainWord(words[i])) return false;
        }
        return true;
    }

    /// @dev Subtracting n from every byte sets the top bit of a byte that was below n, and `& ~word` leaves out the
    /// bytes that had that bit before. XOR turns each quote, or each backslash, into zero, which is below 1.
    function _isPlainWord(uint256 word) private pure returns (bool) {
        // The subtractions are meant to wrap.
        unchecked {
            uint256 controls = word - SPACES;
            uint256 quotes = (word ^ (ONES * 0x22)) - ONES;
            uint256 backslashes = (word ^ (ONES * 0x5c)) - ONES;
            return (controls | quotes | backslashes) & ~word & (ONES * 0x80) == 0;
        }
    }

    function _escapeBytes(bytes memory text) private pure returns (bytes memory escaped) {
        uint256 length = 0;
        for (uint256 i = 0; i < text.length; ++i) length += _escapedLength(text[i]);
        escaped = new bytes(length);
        uint256 end = 0;
        for (uint256 i = 0; i < text.length; ++i) {
            bytes1 char = text[i];
            uint256 width = _escapedLength(char);
            if (width > 1) escaped[end++] = "\\";
            if (width == 6) {
                escaped[end++] = "u";
                escaped[end++] = "0";
                escaped[end++] = "0";
                escaped[end++] = HEX_DIGITS[uint8(char) >> 4];
                escaped[end++] = HEX_DIGITS[uint8(char) & 0x0f];
            } else {
                escaped[end++] = char;
            }
        }
    }

    function _escapedLength(bytes1 char) private pure returns (uint256) {
        if (char < 0x20) return 6;
        return char == '"' || char == "\\" ? 2 : 1;
    }
}
