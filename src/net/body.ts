// Reads and decompresses an HTTP reply's body, within a size limit.

import { Readable, type Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw, type Zlib } from "node:zlib";
import { CallFailure } from "./failure.js";

type Chunks = AsyncGenerator<Uint8Array, void>;

const MAX_CODINGS = 3;

/** "deflate" should mean the zlib format (RFC 1950), but some servers leave its two-byte header out. */
function hasZlibHeader(head: Buffer): boolean {
  return head.length >= 2 && (head.readUInt8(0) & 0x8f) === 8 && head.readUInt16BE(0) % 31 === 0;
}

function decoderFor(coding: string, head: Buffer): Transform & Zlib {
  if (coding === "gzip" || coding === "x-gzip") return createGunzip();
  if (coding === "deflate") return hasZlibHeader(head) ? createInflate() : createInflateRaw();
  if (coding === "br") return createBrotliDecompress();
  throw new CallFailure("broken", "the reply's encoding is none of gzip, deflate and br");
}

async function* decompress(source: Chunks, coding: string): Chunks {
  let head = Buffer.alloc(0);
  while (head.length < 2) {
    const next = await source.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  if (head.length === 0) return;

  const decoder = decoderFor(coding, head);
  const corrupt = new CallFailure("broken", "the reply's compressed data is corrupt or cut short", true);
  const input = Readable.from(source, { highWaterMark: 1 });
  let received = head.length;
  decoder.write(head);
  input.on("error", (error) => decoder.destroy(error));
  input.on("data", (chunk: Uint8Array) => {
    received += chunk.length;
  });
  try {
    yield* input.pipe(decoder);
    // A decoder stops at the end of the compressed data. Wait for the body to end too, and refuse any extra bytes.
    if (decoder.bytesWritten === received && !input.readableEnded) {
      for await (const _ of input.unpipe(decoder)) throw corrupt;
    }
    if (decoder.bytesWritten !== received) throw corrupt;
  } catch (error) {
    throw error === input.errored ? error : corrupt;
  } finally {
    input.destroy();
  }
}

function tooLarge(maxBytes: number): CallFailure {
  return new CallFailure("too_large", `the reply is larger than ${maxBytes} bytes`);
}

async function* capped(source: AsyncIterable<Uint8Array>, cap: number, maxBytes: number): Chunks {
  let size = 0;
  for await (const chunk of source) {
    size += chunk.length;
    if (size > cap) throw tooLarge(maxBytes);
    yield chunk;
  }
}

/**
 * Joins the chunks into an array with its own memory. `Buffer.concat` can return a slice of Node's shared pool, and
 * posting that slice to a thread would copy the whole pool.
 */
async function collect(source: Chunks, received?: (bytes: number) => void): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of source) {
    received?.(chunk.length);
    chunks.push(chunk);
  }
  const whole = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    whole.set(chunk, offset);
    offset += chunk.length;
  }
  return whole;
}

/** Reads and decompresses a reply's body, and stops as soon as it passes `maxBytes`. */
export async function readBody(
  wire: AsyncIterable<Uint8Array>,
  headers: Record<string, string | string[] | undefined>,
  maxBytes: number,
  received?: (bytes: number) => void,
): Promise<Uint8Array> {
  const codings = String(headers["content-encoding"] ?? "")
    .split(",")
    .map((coding) => coding.trim().toLowerCase())
    .filter((coding) => coding && coding !== "identity");
  if (codings.length > MAX_CODINGS) throw new CallFailure("broken", "the reply is compressed too many times over");

  // Data that does not compress grows a little when compressed.
  const wireCap = codings.length > 0 ? maxBytes * 1.01 + 1024 : maxBytes;
  if (Number(headers["content-length"]) > wireCap) throw tooLarge(maxBytes);
  let chunks = wire;
  for (const coding of codings.reverse()) chunks = decompress(capped(chunks, wireCap, maxBytes), coding);
  return collect(capped(chunks, maxBytes, maxBytes), received);
}
