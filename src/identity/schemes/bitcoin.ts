// Signs and verifies Bitcoin messages in the format of Bitcoin Core and BIP 137, but not of BIP 322.

import { secp256k1 } from "@noble/curves/secp256k1.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { concatBytes } from "@noble/hashes/utils.js";
import { base64, hex } from "@scure/base";
import { utf8 } from "../../common/index.js";
import { type Scheme, sameBytes, signRecoverably } from "./scheme.js";

const HEADER = 27;
const COMPRESSED = 4;

function digestOf(message: Uint8Array): Uint8Array {
  const { length } = message;
  // The length as Bitcoin's variable-length integer. `Uint8Array.from` below keeps only the low byte of each number.
  const size =
    length < 0xfd
      ? [length]
      : length <= 0xffff
        ? [0xfd, length, length >> 8]
        : [0xfe, length, length >> 8, length >> 16, length >> 24];
  return sha256(sha256(concatBytes(utf8("\x18Bitcoin Signed Message:\n"), Uint8Array.from(size), message)));
}

export const bitcoin: Scheme = {
  accountOf: (key) => secp256k1.getPublicKey(key, true),
  sign(key, message) {
    const { rs, recovery } = signRecoverably(digestOf(message), key);
    return base64.encode(Uint8Array.of(HEADER + COMPRESSED + recovery, ...rs));
  },
  // Wallets sign only text, so a message that is not text is signed in hex.
  verify: (account, message, signature, recover) =>
    [message, utf8(hex.encode(message))].some((signed) =>
      sameBytes(recover(digestOf(signed), signature.subarray(1), ((signature[0] ?? 0) - HEADER) & 3, true), account),
    ),
};
