// Reconstructs the instructions that ran before a revert from the positions of the preceding jumps.

import type { Instruction } from "./source-map.js";

export const JUMP = 0x56;
export const JUMPDEST = 0x5b;
const JUMPI = 0x57;
/** The opcodes that end a stretch of straight-line code: the two jumps, STOP, RETURN, REVERT and INVALID. */
const ENDS_A_RUN = [JUMP, JUMPI, 0x00, 0xf3, 0xfd, 0xfe];

/**
 * The instructions that ran, latest first. `trail` has the position of the last one, then those of the jumps before it.
 */
export function stepsOf(instructions: Instruction[], trail: number[]): Instruction[] {
  const indexes = new Map(instructions.map(({ pc }, index) => [pc, index]));
  const ends = trail.flatMap((pc) => indexes.get(pc) ?? []);
  return ends.flatMap((end, back) => {
    // The target of the jump that led into this stretch. It is unknown after a function's return, which takes its
    // target from the stack; the stretch is then followed back only to the nearest JUMPDEST.
    const target = instructions[(ends[back + 1] ?? 0) - 1]?.pushed;
    const run: Instruction[] = [];
    for (let index = end; index >= 0; index--) {
      const instruction = instructions[index] as Instruction;
      if (index < end && ENDS_A_RUN.includes(instruction.opcode)) break;
      run.push(instruction);
      if (instruction.opcode === JUMPDEST && (target ?? instruction.pc) === instruction.pc) break;
    }
    return run;
  });
}
