import { secp256k1 } from "@noble/curves/secp256k1.js";
import { keccak_256 } from "@noble/hashes/sha3.js";
import { concatBytes } from "@noble/hashes/utils.js";
import { fromHex, toHex, utf8 } from "../common/bytes.js";
import { AssayError } from "../common/errors.js";
import type { Identity } from "./identity.js";

/** Anything that can sign for an account: a key, a browser wallet, an ethers or viem signer. */
export interface Wallet {
  /** A DID, or an address. */
  identity: string;
  signMessage(text: string): Promise<string>;
}

// EIP-191, as `personal_sign` does it.
function digestOf(text: string): Uint8Array {
  const message = utf8(text);
  return keccak_256(concatBytes(utf8(`\x19Ethereum Signed Message:\n${message.length}`), message));
}

function addressOf(uncompressedKey: Uint8Array): string {
  return toHex(keccak_256(uncompressedKey.subarray(1)).subarray(12));
}

export function isSignedBy(identity: Identity, text: string, signature: string): boolean {
  try {
    const bytes = fromHex(signature, "The signature", 65);
    const point = secp256k1.Signature.fromBytes(bytes.subarray(0, 64))
      .addRecoveryBit((bytes[64] ?? 0) % 27)
      .recoverPublicKey(digestOf(text));
    return identity.kind === "evm" && addressOf(point.toBytes(false)) === toHex(identity.payload);
  } catch {
    return false;
  }
}

export function walletFromKey(privateKey: string): Wallet {
  const key = fromHex(privateKey, "The private key", 32);
  if (!secp256k1.utils.isValidSecretKey(key)) throw new AssayError("invalid_input", "The private key is out of range.");
  return {
    identity: `did:litentry:evm:${addressOf(secp256k1.getPublicKey(key, false))}`,
    async signMessage(text) {
      const [recovery = 0, ...signature] = secp256k1.sign(digestOf(text), key, { prehash: false, format: "recovered" });
      return toHex(Uint8Array.of(...signature, 27 + recovery));
    },
  };
}
