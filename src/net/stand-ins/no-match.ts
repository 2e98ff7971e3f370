import { AssayError } from "../../common/index.js";

const MAX_LENGTH = 500;

const triples = (text: string): Set<string> => new Set(Array.from(text, (_, index) => text.slice(index, index + 3)));

/** For a call that has no stand-in. Shows the known one that shares the most with it, since that is usually the typo. */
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
