// Parses the file given as `--secrets-file`, and refuses any content that could be read in two ways.

import { AssayError, tryJson } from "../common/index.js";

const ASSIGNMENT = /^(?:export\s+)?([A-Za-z_]\w*)\s*=(?!=+$)(.*)$/;
const escapes: Record<string, string> = { n: "\n", r: "\r", t: "\t", '"': '"', "\\": "\\", $: "$" };

/**
 * Takes a JSON array of strings, a .env file (which gives `NAME=value` secrets), or one secret on each line. No error
 * message includes a secret.
 */
export function parseSecrets(text: string, path: string): string[] {
  const refuse = (problem: string): never => {
    throw new AssayError(
      "invalid_input",
      `${path} ${problem}. A JSON array of strings, like ["a", "b"], is never ambiguous.`,
    );
  };
  if (/^\s*[[{]/.test(text)) {
    const list = tryJson(text);
    if (Array.isArray(list) && list.every((secret) => typeof secret === "string")) return list;
    return refuse("starts like JSON, but is not an array of strings");
  }

  const lines = text
    .trimEnd()
    .split("\n")
    .map((line, index) => ({ text: line.trim(), number: index + 1 }));
  const content = lines.filter((line) => line.text !== "" && !line.text.startsWith("#"));
  const named = content.length > 0 && content.every((line) => ASSIGNMENT.test(line.text));
  const first = lines.findIndex((line) => line.text !== "");
  if (first < 0) return refuse("is empty");

  return (named ? content : lines.slice(first)).map(({ text, number }) => {
    // Contracts find unnamed secrets by position, so a wrong guess would send a key to the wrong provider.
    if (text === "") refuse(`has an empty line ${number}, which may or may not stand for an empty secret`);
    if (/^(```|\[\s*("|$))/.test(text)) refuse(`has JSON or Markdown on line ${number}, among other text`);
    if (text.startsWith("#")) refuse(`has a # on line ${number}, which may start a comment or a secret`);
    const [, name, value = ""] = ASSIGNMENT.exec(text) ?? [];
    if (!name || (!named && value === "")) return text;
    return `${name}=${unquote(value) ?? refuse(`has a quote on line ${number} that does not end with the value`)}`;
  });
}

function unquote(value: string): string | undefined {
  if (!/^\s*["'`]/.test(value)) return (value.split(/\s#/)[0] ?? "").trim();
  const [, double, single, backtick] = /^\s*(?:"((?:[^"\\]|\\.)*)"|'([^']*)'|`([^`]*)`)\s*(?:#.*)?$/.exec(value) ?? [];
  return double?.replace(/\\(.)/g, (whole, char: string) => escapes[char] ?? whole) ?? single ?? backtick;
}
