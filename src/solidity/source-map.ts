import { fromHex } from "../common/bytes.js";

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

interface Mapping {
  start: number;
  source: string;
}

/** One entry for each instruction. An empty field repeats the entry before. */
function* decodeMappings(mappings: string): Generator<Mapping> {
  let entry = { start: -1, source: "-1" };
  for (const item of mappings.split(";")) {
    const [start, , source] = item.split(":");
    entry = { start: start ? Number(start) : entry.start, source: source || entry.source };
    yield entry;
  }
}

/** Keeps only the sources that the code uses. `sources` is by solc's source index. */
export function sourceMapOf(code: { object: string; sourceMap: string }, sources: SourceMap["sources"]): SourceMap {
  const used = new Set(Array.from(decodeMappings(code.sourceMap), ({ source }) => source));
  return {
    runtimeCode: code.object,
    mappings: code.sourceMap,
    sources: Object.fromEntries(Object.entries(sources).filter(([index]) => used.has(index))),
  };
}

/** The runtime code's instructions, by position. */
export function instructionsOf({ runtimeCode, mappings }: SourceMap): Map<number, Mapping & { opcode: number }> {
  const code = fromHex(runtimeCode, "The source map's code");
  const instructions = new Map<number, Mapping & { opcode: number }>();
  let pc = 0;
  for (const mapping of decodeMappings(mappings)) {
    const opcode = code[pc] ?? 0;
    instructions.set(pc, { ...mapping, opcode });
    pc += opcode >= PUSH1 && opcode <= PUSH32 ? opcode - PUSH1 + 2 : 1;
  }
  return instructions;
}

/** The Solidity behind an instruction, or undefined if the compiler made it up. */
export function placeOf({ sources }: SourceMap, { start, source }: Mapping): SourceLocation | undefined {
  const unit = sources[source];
  if (!unit || start < 0) return undefined;
  const { line, column } = positionAt(unit.text, start);
  return { file: unit.file, line, column, text: unit.text.split("\n")[line - 1]?.trim() ?? "" };
}
