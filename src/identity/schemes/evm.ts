// Signs and verifies messages for EVM accounts, as `personal_sign` does.

import { secp256k1 } from "@noble/curves/secp256k1.js";
import { keccak_256 } from "@noble/hashes/sha3.js";
import { concatBytes } from "@noble/hashes/utils.js";
import { toHex, utf8 } from "../../common/index.js";
import { recoverFromRsv, type Scheme, sameBytes, signRecoverably } from "./scheme.js";

// Adds the prefix of EIP-191.
const prefixed = (message: Uint8Array): Uint8Array =>
  concatBytes(utf8(`\x19Ethereum Signed Message:\n${message.length}`), message);

const addressOf = (uncompressedKey: Uint8Array): Uint8Array => keccak_256(uncompressedKey.subarray(1)).subarray(12);

export const evm: Scheme = {
  accountOf: (key) => addressOf(secp256k1.getPublicKey(key, false)),
  sign(key, message) {
    const { rs, recovery } = signRecoverably(keccak_256(prefixed(message)), key);
    return toHex(Uint8Array.of(...rs, 27 + recovery));
  },
  verify: (account, message, signature, recover) =>
    [prefixed(message), message].some((signed) => {
      const key = recoverFromRsv(recover, keccak_256(signed), signature, false);
      return key.length > 0 && sameBytes(addressOf(key), account);
    }),
};
