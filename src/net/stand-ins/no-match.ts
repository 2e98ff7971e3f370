// Builds the error for an HTTP call that matches no mock or recorded call.

import { AssayError } from "../../common/index.js";

const MAX_LENGTH = 500;

const triples = (text: string): Set<string> => new Set(Array.from(text, (_, index) => text.slice(index, index + 3)));

/** The message also shows the most similar of the `known` calls, since the cause is usually a typo in that one. */
export function noMatch(kind: string, call: string, known: string[]): AssayError {
  const short = (text: string): string => text.trim().slice(0, MAX_LENGTH);
  const own = triples(short(call));
  const likeness = (text: string): number => {
    const other = [...triples(short(text))];
    return other.filter((triple) => own.has(triple)).length / (own.size + other.length);
  };
  const [nearest] = known.toSorted((a, b) => likeness(b) - likeness(a));
  return new AssayError(
    "not_found",
    `No ${kind} matches\n  ${short(call)}${nearest ? `\nThe nearest is\n  ${short(nearest)}` : ""}`,
  );
}
