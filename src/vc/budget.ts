import { AssayError } from "../common/index.js";

const MiB = 1024 * 1024;

// Counted and not timed, so that a busy machine gives the same verdict as an idle one.
const allowances = {
  signatures: 256,
  "characters to read": 8 * MiB,
  "bytes of status list": 64 * MiB,
  "JSON-LD values": 10_000,
  "JSON-LD context steps": 1_000_000,
  "steps to tell blank nodes apart": 50_000,
};

const SLICE_MS = 10;

/** Bounds the work that a document can cause. Limits on its parts would multiply: proofs by credentials by lists. */
export class Budget {
  readonly #left = { ...allowances };
  #restedAt = performance.now();

  spend(what: keyof typeof allowances, amount = 1): void {
    this.#left[what] -= amount;
    if (this.#left[what] < 0)
      throw new AssayError("limit_exceeded", `It is too much work to check: over ${allowances[what]} ${what}.`);
  }

  /** Lets the thread's other work run. Awaiting a library's promises does not. */
  async rest(): Promise<void> {
    if (performance.now() - this.#restedAt < SLICE_MS) return;
    await new Promise((resolve) => setTimeout(resolve));
    this.#restedAt = performance.now();
  }
}
