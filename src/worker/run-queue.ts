import pLimit, { type LimitFunction } from "p-limit";
import { AssayError } from "../common/errors.js";
import type { Limits } from "../common/limits.js";

const RETRY_AFTER_SECONDS = 2;

/** Bounds the runs under way and those waiting for a turn. Past both, the answer is "busy", at once. */
export class RunQueue {
  readonly #gate: LimitFunction;
  #admitted = 0;

  constructor(private readonly limits: Pick<Limits, "runsAtOnce" | "queuedRuns">) {
    this.#gate = pLimit(limits.runsAtOnce);
  }

  get running(): number {
    return this.#gate.activeCount;
  }

  get waiting(): number {
    return this.#admitted - this.running;
  }

  checkRoom(count: number): void {
    if (this.#admitted + count <= this.limits.runsAtOnce + this.limits.queuedRuns) return;
    const details = { retryAfterSeconds: RETRY_AFTER_SECONDS };
    throw new AssayError("busy", `The worker is busy. Try again in ${RETRY_AFTER_SECONDS} s.`, {
      retryable: true,
      details,
    });
  }

  /** All of them get a place, or none does. */
  runAll<T>(runs: (() => Promise<T>)[]): Promise<T[]> {
    this.checkRoom(runs.length);
    this.#admitted += runs.length;
    return Promise.all(runs.map((run) => this.#gate(run).finally(() => this.#admitted--)));
  }
}
