// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Precompile} from "./Precompile.sol";

/// @title Hashes, signatures and derived secrets
/// @notice Solidity has `keccak256`, `sha256` and `ecrecover` already.
library Crypto {
    uint160 private constant BLAKE2B_128 = 1240;
    uint160 private constant BLAKE2B_256 = 1241;
    uint160 private constant HMAC_SHA256 = 1242;
    uint160 private constant VERIFY_ED25519 = 1243;
    uint160 private constant DERIVE_SECRET = 1244;

    /// @notice BLAKE2b with 16 bytes of output.
    function blake2b128(bytes memory data) internal view returns (bytes16) {
        return bytes16(bytes32(Precompile.mustWord(BLAKE2B_128, abi.encode(data))));
    }

    /// @notice BLAKE2b with 32 bytes of output.
    function blake2b256(bytes memory data) internal view returns (bytes32) {
        return bytes32(Precompile.mustWord(BLAKE2B_256, abi.encode(data)));
    }

    /// @notice HMAC-SHA-256, as in RFC 2104.
    function hmacSha256(bytes memory key, bytes memory message) internal view returns (bytes32) {
        return bytes32(Precompile.mustWord(HMAC_SHA256, abi.encode(key, message)));
    }

    /// @notice Whether `signature` is that key's Ed25519 signature of `message`, as in RFC 8032.
    function verifyEd25519(
        bytes32 publicKey,
        bytes memory message,
        bytes memory signature
    ) internal view returns (bool) {
        return Precompile.mustWord(VERIFY_ED25519, abi.encode(publicKey, message, signature)) == 1;
    }

    /// @notice A secret that is the same for this salt, deployment and worker key, and differs for every other. It is
    /// masked like any secret, and an outcome that contains it is refused.
    function deriveSecret(bytes memory salt) internal view returns (bytes32) {
        return bytes32(Precompile.mustWord(DERIVE_SECRET, abi.encode(salt)));
    }
}
