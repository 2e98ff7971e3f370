import { fromHex } from "../common/bytes.js";
import type { Contract } from "./contract.js";
import { positionAt } from "./position.js";

export interface SourceMap {
  /** The runtime code in hex, to tell instructions from the data of a PUSH. */
  runtimeCode: string;
  /** solc's map of the runtime code: https://docs.soliditylang.org/en/latest/internals/source_mappings.html */
  mappings: string;
  /** By the source index that `mappings` uses. */
  sources: Record<string, { file: string; text: string }>;
}

export interface SourceLocation {
  file: string;
  line: number;
  column: number;
  /** The whole line, trimmed. */
  text: string;
}

const PUSH1 = 0x60;
const PUSH32 = 0x7f;

/** One entry for each instruction. An empty field repeats the entry before. */
export function* decodeMappings(mappings: string): Generator<{ start: number; source: string }> {
  let entry = { start: -1, source: "-1" };
  for (const item of mappings.split(";")) {
    const [start, , source] = item.split(":");
    entry = { start: start ? Number(start) : entry.start, source: source || entry.source };
    yield entry;
  }
}

/** The Solidity behind the instruction at `pc` of the runtime code, or undefined if the compiler made it up. */
export function locate({ sourceMap }: Pick<Contract, "sourceMap">, pc: number): SourceLocation | undefined {
  if (!sourceMap) return undefined;
  const code = fromHex(sourceMap.runtimeCode, "The source map's code");
  let at = 0;
  for (const { start, source } of decodeMappings(sourceMap.mappings)) {
    if (at === pc) {
      const unit = sourceMap.sources[source];
      if (!unit || start < 0) return undefined;
      const { line, column } = positionAt(unit.text, start);
      return { file: unit.file, line, column, text: unit.text.split("\n")[line - 1]?.trim() ?? "" };
    }
    const opcode = code[at] ?? 0;
    at += opcode >= PUSH1 && opcode <= PUSH32 ? opcode - PUSH1 + 2 : 1;
  }
  return undefined;
}
