import { setImmediate } from "node:timers/promises";
import { outOfTime } from "../job-limits.js";
import type { Job } from "../protocol.js";
import { pushLength } from "./prepared-code.js";

/** How long one run may keep its thread before the others on it get a turn. */
const SLICE_MS = 5;
const TRAIL_LENGTH = 1024;

const ordinalsByCode = new WeakMap<Uint8Array, Uint32Array>();

/** For each position in the code, how many instructions come before it. */
function ordinalsOf(code: Uint8Array): Uint32Array {
  let ordinals = ordinalsByCode.get(code);
  if (ordinals) return ordinals;
  // A PUSH at the very end may reach 32 bytes past the code.
  ordinals = new Uint32Array(code.length + 34);
  for (let pc = 0, count = 1; pc < code.length; count++) {
    pc += 1 + pushLength(code[pc] ?? 0);
    ordinals[pc] = count;
  }
  ordinalsByCode.set(code, ordinals);
  return ordinals;
}

/**
 * Watches one run at its jumps, which every loop must pass: counts opcodes, keeps the deadline and shares the thread.
 * The library's `step` event would do, but it copies the whole memory at every opcode.
 */
export class Meter {
  opcodes = 0;
  readonly #job: Job;
  readonly #trail = new Uint32Array(TRAIL_LENGTH);
  #jumps = 0;
  #sliceEnd = Date.now() + SLICE_MS;

  constructor(job: Job) {
    this.#job = job;
  }

  /** A frame runs as many instructions as lie before its end, plus those that each jump goes back over. */
  jumped(code: Uint8Array, next: number, destination: number): void {
    const ordinals = ordinalsOf(code);
    this.opcodes += (ordinals[next] ?? 0) - (ordinals[destination] ?? 0);
  }

  frameEnded(code: Uint8Array, next: number): void {
    this.jumped(code, next, 0);
  }

  passed(pc: number): void {
    this.#trail[this.#jumps++ % TRAIL_LENGTH] = pc;
  }

  trail(): number[] {
    const length = Math.min(this.#jumps, TRAIL_LENGTH);
    return Array.from({ length }, (_, back) => this.#trail[(this.#jumps - 1 - back) % TRAIL_LENGTH] ?? 0);
  }

  /** Gives a promise to wait on only when this run's turn is over. */
  pace(): Promise<void> | undefined {
    return Date.now() < this.#sliceEnd ? undefined : this.#takeTurns();
  }

  async #takeTurns(): Promise<void> {
    if (Date.now() >= this.#job.deadline) throw outOfTime(this.#job);
    await setImmediate();
    this.#sliceEnd = Date.now() + SLICE_MS;
  }
}
