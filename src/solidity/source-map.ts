// Decodes solc's source maps, which tie each EVM instruction to a position in the Solidity source.

import { fromHex } from "../common/index.js";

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
  /** The line from the column on. */
  code: string;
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

export interface Instruction extends Mapping {
  pc: number;
  opcode: number;
  /** The value of a PUSH. */
  pushed?: number;
}

/** The runtime code's instructions, in order. */
export function instructionsOf({ runtimeCode, mappings }: SourceMap): Instruction[] {
  const code = fromHex(runtimeCode, "The source map's code");
  let next = 0;
  return Array.from(decodeMappings(mappings), (mapping) => {
    const pc = next;
    const opcode = code[pc] ?? 0;
    const isPush = opcode >= PUSH1 && opcode <= PUSH32;
    next += isPush ? opcode - PUSH1 + 2 : 1;
    const pushed = isPush ? code.subarray(pc + 1, next).reduce((value, byte) => value * 256 + byte, 0) : undefined;
    return { ...mapping, pc, opcode, pushed };
  });
}

/** The source location of an instruction, or undefined for code that the compiler generated itself. */
export function placeOf({ sources }: SourceMap, { start, source }: Mapping): SourceLocation | undefined {
  const unit = sources[source];
  if (!unit || start < 0) return undefined;
  const { line, column } = positionAt(unit.text, start);
  const text = unit.text.split("\n")[line - 1] ?? "";
  return { file: unit.file, line, column, text: text.trim(), code: text.slice(column - 1) };
}
