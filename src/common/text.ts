// Decodes a text file's bytes, whichever encoding and line endings an editor or shell saved it with.

import { tryUtf8 } from "./bytes.js";
import { AssayError } from "./errors.js";

/** Accepts UTF-8 or UTF-16, with or without a byte-order mark. Every line ending becomes "\n". */
export function decodeText(bytes: Uint8Array, what: string): string {
  const encoding = utf16Order(bytes);
  const text = encoding ? tryUtf16(bytes, encoding) : tryUtf8(bytes);
  if (text === undefined || text.includes("\0")) {
    const lossy = new TextDecoder().decode(bytes);
    const place = lossy.indexOf("\ufffd");
    const line = encoding || place < 0 ? "" : ` (see line ${lossy.slice(0, place).split("\n").length})`;
    throw new AssayError("invalid_input", `${what} is not UTF-8 or UTF-16 text${line}. Save it as UTF-8.`);
  }
  return text.replace(/^\ufeff+/, "").replace(/\r*\n|\r/g, "\n");
}

// Every file that Assay reads starts with an ASCII character. So if there is no byte-order mark, the position of the
// zero byte shows the byte order.
function utf16Order([first, second]: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return undefined;
}

function tryUtf16(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
