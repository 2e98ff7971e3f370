// Encodes and decodes SS58, the address format of Substrate networks.

import { blake2b } from "@noble/hashes/blake2.js";
import { concatBytes } from "@noble/hashes/utils.js";
import { base58 } from "@scure/base";
import { utf8 } from "../common/index.js";

function checksum(body: Uint8Array): Uint8Array {
  return blake2b(concatBytes(utf8("SS58PRE"), body)).subarray(0, 2);
}

export function encodeSs58(account: Uint8Array, prefix: number): string {
  // Prefixes from 64 take two bytes, marked by the top bits 01.
  const head = prefix < 64 ? [prefix] : [((prefix & 0xfc) >> 2) | 0x40, (prefix >> 8) | ((prefix & 3) << 6)];
  const body = concatBytes(Uint8Array.from(head), account);
  return base58.encode(concatBytes(body, checksum(body)));
}

/** The 32-byte account in a base58-decoded address, or undefined if its length or checksum is wrong. */
export function ss58Account(address: Uint8Array): Uint8Array | undefined {
  const headLength = (address[0] ?? 0) < 64 ? 1 : 2;
  if (address.length !== headLength + 34) return undefined;
  const intact = checksum(address.subarray(0, -2)).every((byte, index) => byte === address.at(index - 2));
  return intact ? address.slice(headLength, -2) : undefined;
}
