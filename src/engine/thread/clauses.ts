// Parses and validates the JSON clauses that a contract returns in its claim.

import {
  AssayError,
  type Clause,
  isObject,
  messageOf,
  operators,
  parseStrictJson,
  quoted,
} from "../../common/index.js";

// Leaves room for the credential around the clauses, within the depth that a verifier reads.
const MAX_DEPTH = 128;

/** Reads the assertion string at `index`. A top-level array of clauses is flattened. */
export function parseClauses(text: string, index: number): Clause[] {
  const invalid = (place: string, problem: string): AssayError =>
    new AssayError("invalid_result", `Assertion ${index}${place && ` at ${place}`} ${problem}.`, {
      details: { assertion: index, place },
    });

  function clause(value: unknown, place: string): Clause {
    if (!isObject(value)) throw invalid(place, "is not a JSON object");
    const keys = Object.keys(value).sort().join();
    if (keys === "and") return { and: group(value.and, `${place}/and`) };
    if (keys === "or") return { or: group(value.or, `${place}/or`) };
    if (keys !== "dst,op,src") {
      throw invalid(place, `has the keys ${quoted(keys)}, but a clause has src, op and dst, or only "and" or "or"`);
    }
    const op = operators.find((known) => known === value.op);
    if (!op) throw invalid(`${place}/op`, `is not one of ${operators.join(" ")}`);
    return { src: string(value.src, `${place}/src`), op, dst: string(value.dst, `${place}/dst`) };
  }

  function group(value: unknown, place: string): Clause[] {
    if (!Array.isArray(value)) throw invalid(place, "is not an array");
    return value.map((item, position) => clause(item, `${place}/${position}`));
  }

  function string(value: unknown, place: string): string {
    if (typeof value !== "string") throw invalid(place, "is not a string");
    if (!value.isWellFormed()) throw invalid(place, "has half of a surrogate pair");
    return value;
  }

  let value: unknown;
  try {
    value = parseStrictJson(text, { maxDepth: MAX_DEPTH });
  } catch (error) {
    throw invalid("", `is not usable JSON: ${messageOf(error)}`);
  }
  return Array.isArray(value) ? group(value, "") : [clause(value, "")];
}
