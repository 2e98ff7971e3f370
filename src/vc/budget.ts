// Limits the total work that verifying one credential or presentation can cause.

import { AssayError } from "../common/index.js";

const MiB = 1024 * 1024;

// Work is counted, not timed, so that a busy machine gives the same verdict as an idle one.
const allowances = {
  signatures: 256,
  "characters to read": 8 * MiB,
  "bytes of status list": 64 * MiB,
  "JSON-LD values": 10_000,
  "JSON-LD context steps": 1_000_000,
  "steps to tell blank nodes apart": 50_000,
};

const SLICE_MS = 10;

/** One budget covers a whole document, because separate limits on proofs, credentials and lists would multiply. */
export class Budget {
  readonly #left = { ...allowances };
  #restedAt = performance.now();

  spend(what: keyof typeof allowances, amount = 1): void {
    this.#left[what] -= amount;
    if (this.#left[what] < 0)
      throw new AssayError("limit_exceeded", `It is too much work to check: over ${allowances[what]} ${what}.`);
  }

  /** Yields to the event loop every `SLICE_MS`. Awaiting a library's promises does not let other work run. */
  async rest(): Promise<void> {
    if (performance.now() - this.#restedAt < SLICE_MS) return;
    await new Promise((resolve) => setTimeout(resolve));
    this.#restedAt = performance.now();
  }
}
