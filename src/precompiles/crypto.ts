// Defines the `Crypto` precompiles: BLAKE2b, HMAC-SHA256, Ed25519 verification and derived secrets.

import { verifyAsync } from "@noble/ed25519";
import { blake2b } from "@noble/hashes/blake2.js";
import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { define, type Precompile } from "./define.js";

function blake(address: number, dkLen: number): Precompile {
  return define<[Uint8Array]>({
    address,
    name: `Crypto.blake2b${dkLen * 8}`,
    input: "bytes",
    output: `bytes${dkLen}`,
    run: ([data]) => blake2b(data, { dkLen }),
  });
}

export const cryptoPrecompiles = [
  blake(1240, 16),
  blake(1241, 32),
  define<[Uint8Array, Uint8Array]>({
    address: 1242,
    name: "Crypto.hmacSha256",
    input: "bytes,bytes",
    output: "bytes32",
    run: ([key, message]) => hmac(sha256, key, message),
  }),
  define<[Uint8Array, Uint8Array, Uint8Array]>({
    address: 1243,
    name: "Crypto.verifyEd25519",
    input: "bytes32,bytes,bytes",
    output: "bool",
    // Verifies by RFC 8032's rules, because ZIP 215's would accept keys for which anyone can sign.
    run: ([key, message, signature]) =>
      signature.length === 64 && verifyAsync(signature, message, key, { zip215: false }),
  }),
  define<[Uint8Array]>({
    address: 1244,
    name: "Crypto.deriveSecret",
    input: "bytes",
    output: "bytes32",
    async run([salt], host) {
      const secret = await host.services.deriveSecret(salt);
      host.secrets.add(secret, "DERIVED");
      return secret;
    },
  }),
];
