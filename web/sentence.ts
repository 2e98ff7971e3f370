// Turns a credential's claim into an English sentence.
// Claims about holdings, followers or accounts get their own wording, but only if every clause is recognised. Any other
// claim is spelt out clause by clause.

import type { Clause, Comparison } from "../src/common/index.js";
import type { Claim } from "../src/vc/index.js";

const operators: Record<string, string> = {
  "==": "is",
  "!=": "is not",
  ">": "is more than",
  ">=": "is at least",
  "<": "is under",
  "<=": "is at most",
};
const networkNames: Record<string, string> = { Bsc: "BSC" };

const list = (items: string[], type: "conjunction" | "disjunction" = "conjunction"): string =>
  new Intl.ListFormat("en", { type }).format(items);
const isComparison = (clause: Clause): clause is Comparison => "src" in clause;
const flat = (clauses: Clause[]): Clause[] =>
  clauses.flatMap((clause) => ("and" in clause ? flat(clause.and) : [clause]));

/** Adds thousands separators through BigInt, so that no amount is rounded as a float. */
function grouped(text: string): string {
  return /^\d+(\.\d+)?$/.test(text) ? text.replace(/^\d+/, (whole) => BigInt(whole).toLocaleString("en")) : text;
}

export function comparisonInWords({ src, op, dst }: Comparison): string {
  const name = src.replace(/^\$/, "").replaceAll("_", " ");
  return `${name} ${operators[op] ?? op} ${/^[=!]=$/.test(op) ? dst : grouped(dst)}`;
}

function spelt(clause: Clause): string {
  if (isComparison(clause)) return comparisonInWords(clause);
  const [members, type] = "and" in clause ? [clause.and, "conjunction" as const] : [clause.or, "disjunction" as const];
  return members.length === 1 ? spelt(members[0] as Clause) : `(${list(members.map(spelt), type)})`;
}

/** Words a range, such as "at least 1,500 and under 5,000". */
function range(bounds: Comparison[]): string {
  return list(bounds.map(({ op, dst }) => `${operators[op]?.replace(/^is ?/, "")} ${grouped(dst)}`.trim()));
}

function inOwnWords(clauses: Comparison[], value: boolean): string | undefined {
  const about = (src: string): Comparison[] => clauses.filter((clause) => clause.src === src);
  const equal = (src: string): string[] => about(src).flatMap(({ op, dst }) => (op === "==" ? dst : []));
  const [tokens, networks, amounts, followers] = [
    equal("$token"),
    equal("$network"),
    about("$holding_amount"),
    about("$total_followers"),
  ];

  if (tokens.length === 1 && amounts.length > 0 && 1 + networks.length + amounts.length === clauses.length) {
    const names = new Set(networks.map((name) => networkNames[name] ?? name.replace(/^Bitcoin.+/, "Bitcoin")));
    // An empty wallet gets a false claim with the lowest range, which means that it holds none of the token.
    const amount = !value && amounts[0]?.op === ">=" && amounts[0].dst === "0" ? "any" : range(amounts);
    return `holds ${amount} ${tokens[0]?.toUpperCase()}${names.size > 0 ? `, on ${list([...names])}` : ""}`;
  }
  if (followers.length > 0 && followers.length === clauses.length) {
    return !value && range(followers) === "more than 0 and at most 1"
      ? "has more than one follower"
      : `has ${range(followers)} followers`;
  }
  const isHaving = ({ src, op, dst }: Comparison): boolean =>
    /^\$has_\w+_account$/.test(src) && op === "==" && dst === "true";
  if (clauses.length > 0 && clauses.every(isHaving))
    return `has ${list(clauses.map(({ src }) => `a ${src.slice(5).replaceAll("_", " ")}`))}`;
  return undefined;
}

export function sentenceOf({ assertions, value }: Claim): string {
  const clauses = flat(assertions);
  const own = clauses.every(isComparison) ? inOwnWords(clauses, value) : undefined;
  if (own) return `It is ${value} that this person ${own}.`;
  return clauses.length === 0
    ? `The claim is ${value}, and has no clauses.`
    : `It is ${value} that, for this person, ${list(clauses.map(spelt))}.`;
}
