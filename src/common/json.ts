import { AssayError, messageOf, quoted } from "./errors.js";
import { defaultLimits } from "./limits.js";

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * `JSON.parse`, but a repeated key is an error: readers disagree on which one counts, so the one that is checked
 * may not be the one that is used. Throws a `SyntaxError`.
 */
export function parseStrictJson(text: string, maxDepth = defaultLimits.jsonDepth): unknown {
  const value: unknown = JSON.parse(text);
  const open: Set<string>[] = [];
  let lastString = "";
  scanJson(text, (char, start, end) => {
    if (char === '"') lastString = text.slice(start, end);
    else if (char === "}" || char === "]") open.pop();
    else if (char === "{" || char === "[") {
      if (open.push(new Set()) > maxDepth) throw new SyntaxError(`it is nested deeper than ${maxDepth} levels`);
    } else if (char === ":") {
      const key = JSON.parse(lastString) as string;
      if (open.at(-1)?.has(key)) throw new SyntaxError(`the key ${quoted(key)} is repeated at position ${start}`);
      open.at(-1)?.add(key);
    }
  });
  return value;
}

/** As `parseStrictJson`, for a user's file or argument. */
export function parseJsonInput(text: string, what: string): unknown {
  try {
    return parseStrictJson(text);
  } catch (error) {
    throw new AssayError("invalid_input", `${what} is not usable JSON: ${messageOf(error)}.`);
  }
}

/** Visits each whole string (as `"`) and each character outside strings. It does not validate. */
export function scanJson(text: string, visit: (char: string, start: number, end: number) => void): void {
  for (let start = 0, end = 1; start < text.length; start = end++) {
    const char = text.charAt(start);
    if (char === '"') {
      while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
      end++;
    }
    visit(char, start, end);
  }
}
