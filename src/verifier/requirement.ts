// Decides whether a credential's claim meets a verifier's requirement, such as `$points >= 100`.
// Validity is not enough: a valid credential may say false, or be about another token or a lower range.

import { AssayError, type Clause, type Comparison, operators, quoted } from "../common/index.js";
import type { ParsedVc } from "../vc/index.js";

/**
 * What a verifier asks of a credential: a true claim, from this assertion or of this type, that shows each condition.
 *
 * Give `assertion`, `type`, or both. `assertion` is the stronger, but the `litentry` format never meets it.
 *
 * @example
 * ```ts
 * import { type Requirement, validateVc } from "assay-vc/verify";
 *
 * // The credential claims $points >= 100, from which $points >= 50 follows.
 * const requirement: Requirement = { assertion: id, where: ["$points >= 50"] };
 * console.log((await validateVc(credential, { trust: [url], require: requirement })).isValid); // true
 * ```
 */
export interface Requirement {
  /** The assertion's id, which pins its code. */
  assertion?: string;
  /** The claim's type. Any of a trusted issuer's contracts may claim any type. */
  type?: string;
  /**
   * Conditions that must each follow from the claim's clauses, as in `["$token == bean", "$holding_amount >= 1500"]`.
   */
  where?: readonly string[];
}

const NUMBER = /^(-?\d{1,100})(?:\.(\d{1,100}))?$/;

function parseCondition(text: string): Comparison {
  const [, src, sign, dst] = /^\s*([^\s<>=!]+)\s*([<>=!]=|[<>])\s*(\S(?:.*\S)?)\s*$/.exec(text) ?? [];
  const op = operators.find((each) => each === sign);
  if (!src || !op || !dst)
    throw new AssayError("invalid_input", `${quoted(text)} is not a condition such as '$token == bean'.`);
  if (!/^[=!]=$/.test(op) && !NUMBER.test(dst))
    throw new AssayError("invalid_input", `${quoted(text)} compares with something that is not a plain number.`);
  return { src, op, dst };
}

/** Throws `invalid_input` for a requirement that is malformed, or that names neither an assertion nor a type. */
export function checkRequirement({ assertion, type, where = [], ...rest }: Requirement): void {
  const [stray] = Object.keys(rest);
  if (stray)
    throw new AssayError("invalid_input", `A requirement has assertion, type and where, but not ${quoted(stray)}.`);
  if (!assertion && !type)
    throw new AssayError("invalid_input", "A requirement must name an assertion or a claim's type.");
  where.forEach(parseCondition);
}

/** The sign of a − b, exactly; undefined unless both are decimal numbers. */
function compare(a: string, b: string): number | undefined {
  const [left, right] = [a, b].map((text) => {
    const [, whole, fraction = ""] = NUMBER.exec(text) ?? [];
    return whole === undefined ? undefined : BigInt(whole + fraction.padEnd(100, "0"));
  });
  return left === undefined || right === undefined ? undefined : Math.sign(Number(left - right));
}

function implies(known: Comparison, wanted: Comparison): boolean {
  if (known.src !== wanted.src) return false;
  if (known.op === wanted.op && known.dst === wanted.dst) return true;
  const order = compare(known.dst, wanted.dst);
  if (order === undefined) return false;
  const atLeast = [">", ">=", "=="].includes(known.op) && order >= 0;
  const atMost = ["<", "<=", "=="].includes(known.op) && order <= 0;
  const above = atLeast && (order > 0 || known.op === ">");
  const below = atMost && (order < 0 || known.op === "<");
  return { ">=": atLeast, "<=": atMost, ">": above, "<": below, "==": atLeast && atMost, "!=": above || below }[
    wanted.op
  ];
}

function comparisonsIn(clause: Clause): Comparison[] {
  return "src" in clause ? [clause] : ("and" in clause ? clause.and : clause.or).flatMap(comparisonsIn);
}

/** A condition follows from an `and` if it follows from any member, and from an `or` only if it follows from all. */
function follows(clause: Clause, shows: (known: Comparison) => boolean): boolean {
  if ("and" in clause) return clause.and.some((each) => follows(each, shows));
  if ("or" in clause) return clause.or.length > 0 && clause.or.every((each) => follows(each, shows));
  return shows(clause);
}

/**
 * Whether `wanted` follows from the claim. Several `==` values for one `src` only list what was looked at, such as the
 * networks that were added up, so no condition follows from those comparisons.
 */
function isShown(claim: Clause, wanted: Comparison): boolean {
  const values = comparisonsIn(claim).filter(({ src, op }) => src === wanted.src && op === "==");
  const isList = new Set(values.map(({ dst }) => dst)).size > 1;
  return follows(claim, (known) => !(isList && known.op === "==") && implies(known, wanted));
}

/** Why the credential does not meet the requirement, or undefined if it does. The credential must have been verified. */
export function shortfall(
  { claim, evidence }: ParsedVc,
  { assertion, type, where = [] }: Requirement,
): string | undefined {
  if (!claim) return "It discloses no claim.";
  if (assertion && !evidence) return "It names no assertion. Only the vc2, jwt and sd-jwt formats do.";
  if (assertion && evidence?.assertionId !== assertion.replace(/^0x/i, "").toLowerCase())
    return `It is not from the assertion ${assertion}.`;
  if (type && claim.type !== type) return `Its type is ${quoted(claim.type)}, not ${quoted(type)}.`;
  if (!claim.value) return "Its claim is false.";
  const unmet = where.find((text) => !isShown({ and: claim.assertions }, parseCondition(text)));
  return unmet && `Its claim does not show that ${unmet}.`;
}
