// Writes an Ed25519 public key as a did:key.

import { concatBytes } from "@noble/hashes/utils.js";
import { base58 } from "@scure/base";

const ED25519_CODEC = Uint8Array.of(0xed, 0x01);

/** Follows https://w3c-ccg.github.io/did-key-spec/ */
export function didKeyOf(publicKey: Uint8Array): string {
  return `did:key:z${base58.encode(concatBytes(ED25519_CODEC, publicKey))}`;
}
