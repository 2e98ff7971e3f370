import { parse } from "lossless-json";
import { type AssayError, type Limits, limitExceeded, messageOf, scanJson, tryUtf8, utf8 } from "../common/index.js";
import { isErrorPointer } from "./disguised-failure.js";
import { Miss } from "./miss.js";

export interface Document {
  text: string;
  /** Numbers in it are `LosslessNumber`s. */
  root: unknown;
}

export class TooDeep extends Miss {}

const KEPT_DOCUMENTS = 8;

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
  /** By handle, the replies that are a provider's failure, and that the contract has not seen to be one. */
  readonly failures = new Map<bigint, { error: AssayError; isReported?: boolean }>();
  hasShownError = false;
  readonly #limits: Limits;
  readonly #recent: { bytes: Buffer; root: unknown }[] = [];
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

  /** The document that a contract is about to read at `pointer`. */
  held(handle: bigint, pointer: string): unknown {
    if (this.failures.get(handle)?.isReported && isErrorPointer(pointer)) {
      this.failures.delete(handle);
      this.hasShownError = true;
    }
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

  #keep(entry: { bytes: Buffer; root: unknown }): void {
    this.#recent.unshift(entry);
    this.#recent.splice(KEPT_DOCUMENTS);
  }
}
