// Computes the hash by which credentials, deployments and secrets name a contract's code.

import { keccak_256 } from "@noble/hashes/sha3.js";
import { toHex } from "./bytes.js";

export function codeHashOf(bytecode: Uint8Array): string {
  return toHex(keccak_256(bytecode));
}
