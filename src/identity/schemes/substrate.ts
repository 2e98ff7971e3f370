import { secp256k1 } from "@noble/curves/secp256k1.js";
import { blake2b } from "@noble/hashes/blake2.js";
import { concatBytes } from "@noble/hashes/utils.js";
import * as sr25519 from "@scure/sr25519";
import { toHex, utf8 } from "../../common/index.js";
import { recoverFromRsv, type Scheme, sameBytes, signRecoverably } from "./scheme.js";
import { ed25519 } from "./solana.js";

const hash = (bytes: Uint8Array): Uint8Array => blake2b(bytes, { dkLen: 32 });

// Extensions wrap what they sign, so that it can never be a transaction.
const wrapped = (message: Uint8Array): Uint8Array => concatBytes(utf8("<Bytes>"), message, utf8("</Bytes>"));

type Curve = Omit<Scheme, "sign"> & { sign(key: Uint8Array, message: Uint8Array): Uint8Array };

function scheme(length: number, curve: Curve): Scheme {
  return {
    accountOf: curve.accountOf,
    sign: (key, message) => toHex(curve.sign(key, wrapped(message))),
    // Some wallets put a byte that names the curve first.
    verify: (account, message, signature, recover) =>
      [length, length + 1].includes(signature.length) &&
      [wrapped(message), message].some((signed) => curve.verify(account, signed, signature.subarray(-length), recover)),
  };
}

/** An account does not show which of the three curves it is on. */
export const substrate: Scheme[] = [
  scheme(64, {
    accountOf: (seed) => sr25519.getPublicKey(sr25519.secretFromSeed(seed)),
    sign: (seed, message) => sr25519.sign(sr25519.secretFromSeed(seed), message),
    // Anyone can sign for the key of all zeros.
    verify: (account, message, signature) => account.some(Boolean) && sr25519.verify(message, signature, account),
  }),
  scheme(64, ed25519),
  scheme(65, {
    accountOf: (key) => hash(secp256k1.getPublicKey(key, true)),
    sign(key, message) {
      const { rs, recovery } = signRecoverably(hash(message), key);
      return Uint8Array.of(...rs, recovery);
    },
    verify(account, message, signature, recover) {
      const key = recoverFromRsv(recover, hash(message), signature, true);
      return key.length > 0 && sameBytes(hash(key), account);
    },
  }),
];
