// Turns solc's error messages into an `AssayError` with readable file names and positions.

import { AssayError } from "../common/index.js";
import { displayName } from "./imports.js";
import { positionAt } from "./position.js";
import { type SolcMessage, solcVersion } from "./solc.js";

/** An entry in `details.diagnostics` of `compile_failed`. The file and position are absent if solc gives none. */
export interface Diagnostic {
  severity: "error" | "warning" | "info";
  message: string;
  file?: string;
  line?: number;
  column?: number;
  /** `source.slice(start, end)` is the text at fault. */
  start?: number;
  end?: number;
}

/** solc's codes for "Source file requires different compiler version". */
const WRONG_VERSION = ["5333", "3997"];

function toDiagnostic({ severity, message, sourceLocation: at }: SolcMessage, texts: Map<string, string>): Diagnostic {
  const text = at && texts.get(at.file);
  if (!at || text === undefined || at.start < 0) return { severity, message };
  const { line, column, index: start } = positionAt(text, at.start);
  return { severity, message, file: displayName(at.file), line, column, start, end: positionAt(text, at.end).index };
}

/** Shortens the file name in a line of solc's of the form ` --> <file>:<line>:<column>:`. */
function withDisplayName(line: string): string {
  const [arrow] = /^ *--> /.exec(line) ?? [];
  if (!arrow) return line;
  const parts = line.slice(arrow.length).split(":");
  return parts.length < 4 ? line : arrow + [displayName(parts.slice(0, -3).join(":")), ...parts.slice(-3)].join(":");
}

function format({ formattedMessage, message }: SolcMessage): string {
  return (formattedMessage ?? message).split("\n").map(withDisplayName).join("\n").trim();
}

/**
 * Throws if any of solc's messages is an error. `texts` holds the sources by unit name. The hints from `advise` are
 * appended to the error's message.
 */
export function throwOnErrors(
  messages: SolcMessage[],
  texts: Map<string, string>,
  advise: (errors: SolcMessage[]) => string[],
): void {
  const errors = messages.filter(({ severity }) => severity === "error");
  if (errors.length === 0) return;
  const details = { diagnostics: messages.map((message) => toDiagnostic(message, texts)) };
  const wrongVersion = errors.find(({ errorCode = "" }) => WRONG_VERSION.includes(errorCode));
  if (!wrongVersion) {
    throw new AssayError("compile_failed", [...errors.map(format), ...advise(errors)].join("\n\n"), { details });
  }

  const { file = "A source file", start, end } = toDiagnostic(wrongVersion, texts);
  const pragma = texts.get(wrongVersion.sourceLocation?.file ?? "")?.slice(start, end) ?? "another version";
  throw new AssayError(
    "invalid_input",
    `${file} asks for \`${pragma}\`, but Assay compiles with solc ${solcVersion()}. ` +
      "Widen the pragma, as in ^0.8.8, or compile with Hardhat or Foundry and give the artifact.",
    { details },
  );
}
