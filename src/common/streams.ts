import { concatBytes } from "@noble/hashes/utils.js";

/** Stops reading at the limit, so that neither a huge reply nor a compression bomb is ever held. */
export async function readAtMost(stream: ReadableStream<Uint8Array>, maxBytes: number): Promise<Uint8Array> {
  const reader = stream.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let next = await reader.read(); next.value; next = await reader.read()) {
    size += next.value.length;
    if (size > maxBytes) {
      await reader.cancel();
      throw new Error(`it is larger than ${maxBytes} bytes`);
    }
    chunks.push(next.value);
  }
  return concatBytes(...chunks);
}
