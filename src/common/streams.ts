// Reads a stream into memory, up to a size limit.

import { concatBytes } from "@noble/hashes/utils.js";

/** Stops reading at the limit, so that neither a huge reply nor a compression bomb is ever held. */
export async function readAtMost(
  stream: ReadableStream<Uint8Array>,
  maxBytes: number,
  received?: (bytes: number) => void,
): Promise<Uint8Array> {
  const reader = stream.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for (let next = await reader.read(); next.value; next = await reader.read()) {
      size += next.value.length;
      if (size > maxBytes) throw new Error(`it is larger than ${maxBytes} bytes`);
      received?.(next.value.length);
      chunks.push(next.value);
    }
  } finally {
    await reader.cancel().catch(() => {});
  }
  return concatBytes(...chunks);
}
