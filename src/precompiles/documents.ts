import { hash } from "node:crypto";
import { parse } from "lossless-json";
import { tryUtf8, utf8 } from "../common/bytes.js";
import { messageOf } from "../common/errors.js";
import { scanJson } from "../common/json.js";
import { type Limits, limitExceeded } from "../common/limits.js";
import { Miss } from "./define.js";

export interface Document {
  text: string;
  /** Numbers in it are `LosslessNumber`s. */
  root: unknown;
}

export class TooDeep extends Miss {}

const KEPT_DOCUMENTS = 8;

/** What fits in the 4,096-byte buffer of Litentry's libraries, after the flag, an offset and a length. */
const OLD_BUFFER_BYTES = 4000;

const digest = (bytes: Uint8Array): string => hash("sha256", bytes);
const fingerprint = (bytes: Uint8Array): string => `${bytes.length} ${digest(bytes.subarray(0, OLD_BUFFER_BYTES))}`;

export function parseDocument(bytes: Uint8Array, limits: Limits): Document {
  const text = tryUtf8(bytes)?.replace(/^\ufeff/, "");
  if (text === undefined) throw new Miss("it is not JSON: it is not UTF-8");
  let depth = 0;
  // Checked first, because the parser recurses.
  scanJson(text, (char) => {
    if (char === "]" || char === "}") depth--;
    else if ((char === "[" || char === "{") && ++depth > limits.jsonDepth) {
      throw new TooDeep(`its JSON is nested deeper than ${limits.jsonDepth} levels (the limit jsonDepth)`);
    }
  });
  try {
    return { text, root: parse(text) };
  } catch (error) {
    // The parser's own words quote the text, which may hold part of a secret.
    const [, repeated, position] = /^(Duplicate key)?.*?(at position \d+)?$/s.exec(messageOf(error)) ?? [];
    throw new Miss(`it is not JSON: ${repeated ? "a key is repeated" : "it goes wrong"} ${position ?? ""}`.trim());
  }
}

/** The JSON that one run has parsed, so that a loop over rows parses its document once. */
export class Documents {
  readonly #limits: Limits;
  readonly #recent: { bytes: Buffer; root: unknown }[] = [];

  readonly #longResults = new Set<string>();
  readonly #held: unknown[] = [];
  #heldBytes = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  /** Compares every byte, since a contract may have changed its string in place. That is far cheaper than parsing. */
  read(bytes: Uint8Array): unknown {
    const index = this.#recent.findIndex((known) => known.bytes.length === bytes.length && known.bytes.equals(bytes));
    const [known] = index < 0 ? [] : this.#recent.splice(index, 1);
    const entry = known ?? { bytes: Buffer.from(bytes), root: parseDocument(bytes, this.#limits).root };
    this.#keep(entry);
    return entry.root;
  }

  /** Keeps a document for the rest of the run. Handles start at 1, so that an unset one is no document's. */
  hold(root: unknown, bytes: number): bigint {
    this.#heldBytes += bytes;
    if (this.#heldBytes > this.#limits.runReplyBytes) {
      throw limitExceeded(this.#limits, "runReplyBytes", "The run holds too much parsed JSON");
    }
    return BigInt(this.#held.push(root));
  }

  held(handle: bigint): unknown {
    if (handle < 1n || handle > this.#held.length) throw new Miss(`${handle} is not a handle from this run`);
    return this.#held[Number(handle) - 1];
  }

  /** A reply without its white space, remembered because the contract is about to read it. */
  compact({ text, root }: Document): string {
    const parts: string[] = [];
    let from = 0;
    scanJson(text, (char, start, end) => {
      if (char > " ") return;
      if (start > from) parts.push(text.slice(from, start));
      from = end;
    });
    const compact = parts.join("") + text.slice(from);
    this.#keep({ bytes: Buffer.from(utf8(compact).buffer), root });
    return compact;
  }

  noteReturned(text: string): void {
    // No character takes more than three bytes.
    const bytes = text.length * 3 > OLD_BUFFER_BYTES && utf8(text);
    if (bytes && bytes.length > OLD_BUFFER_BYTES)
      this.#longResults.add(fingerprint(bytes)).add(`whole ${digest(bytes)}`);
  }

  /** Whether unreadable `bytes` are an earlier result whose tail was lost in a fixed return buffer. */
  isCutShort(bytes: Uint8Array): boolean {
    const known = this.#longResults.has(fingerprint(bytes));
    return known && !this.#longResults.has(`whole ${digest(bytes)}`);
  }

  #keep(entry: { bytes: Buffer; root: unknown }): void {
    this.#recent.unshift(entry);
    this.#recent.splice(KEPT_DOCUMENTS);
  }
}
