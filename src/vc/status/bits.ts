// Builds, compresses and reads the bits of Bitstring Status Lists and Token Status Lists.
// The two kinds differ in bit order, compression and prefix.

import { base64urlnopad } from "@scure/base";
import { readAtMost, withoutTrailing } from "../../common/index.js";

export type ListKind = "bitstring" | "token";

export const MAX_LIST_BYTES = 16 * 1024 * 1024;

const compression = { bitstring: "gzip", token: "deflate" } as const;

/** Index 0 is the byte 0x80 in a Bitstring list, and 0x01 in a Token list. */
function shiftOf(kind: ListKind, bit: number): number {
  return kind === "bitstring" ? 7 - (bit % 8) : bit % 8;
}

function through(
  bytes: Uint8Array,
  transform: GenericTransformStream,
  hold?: (bytes: number) => void,
): Promise<Uint8Array> {
  return readAtMost(new Blob([Uint8Array.from(bytes)]).stream().pipeThrough(transform), MAX_LIST_BYTES, hold);
}

/** Builds a list with the `revoked` bits set. If `good` is given, every index that is not in `good` is set too. */
export function listBits(
  kind: ListKind,
  size: number,
  revoked: readonly number[],
  good?: readonly number[],
): Uint8Array {
  const bytes = new Uint8Array(size / 8).fill(good ? 0xff : 0);
  for (const index of good ?? []) bytes[index >> 3] = (bytes[index >> 3] ?? 0) & ~(1 << shiftOf(kind, index));
  for (const index of revoked) bytes[index >> 3] = (bytes[index >> 3] ?? 0) | (1 << shiftOf(kind, index));
  return bytes;
}

export async function encodeList(kind: ListKind, bytes: Uint8Array): Promise<string> {
  return (
    (kind === "bitstring" ? "u" : "") +
    base64urlnopad.encode(await through(bytes, new CompressionStream(compression[kind])))
  );
}

export async function decodeList(kind: ListKind, encoded: string, hold?: (bytes: number) => void): Promise<Uint8Array> {
  // Strips the multibase prefix `u`, which StatusList2021 lacks. That is safe because gzip in base64 starts with H.
  const text = withoutTrailing(kind === "bitstring" ? encoded.replace(/^u/, "") : encoded, "=");
  return through(base64urlnopad.decode(text), new DecompressionStream(compression[kind]), hold);
}

/** Returns the status at `index`, or undefined if that is past the end of the list. */
export function statusAt(kind: ListKind, list: Uint8Array, index: number, bitsEach: number): number | undefined {
  const byte = list[Math.floor((index * bitsEach) / 8)];
  return byte === undefined ? undefined : (byte >> shiftOf(kind, index * bitsEach)) & ((1 << bitsEach) - 1);
}
