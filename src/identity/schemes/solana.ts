import { getPublicKey, hashes, sign, verify } from "@noble/ed25519";
import { sha512 } from "@noble/hashes/sha2.js";
import { base58 } from "@scure/base";
import type { Scheme } from "./scheme.js";

// The library's synchronous functions need to be given a hash.
hashes.sha512 = sha512;

export const ed25519 = {
  accountOf: (key: Uint8Array): Uint8Array => getPublicKey(key),
  sign: (key: Uint8Array, message: Uint8Array): Uint8Array => sign(message, key),
  verify: (account: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean =>
    verify(signature, message, account, { zip215: false }),
};

export const solana: Scheme = { ...ed25519, sign: (key, message) => base58.encode(ed25519.sign(key, message)) };
