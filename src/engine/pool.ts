// Keeps the engine's threads, starts them on demand or to replace dead ones, and picks one for each job.

import { AssayError } from "../common/index.js";
import { EngineThread } from "./engine-thread.js";

/**
 * Written by hand, because pool libraries can stop a task only if it has a thread to itself. Runs share threads, since
 * most spend their time waiting for a provider.
 */
export class Pool {
  threads: EngineThread[] = [];
  #closed = false;

  constructor(readonly size: number) {}

  /** The ready thread with the least to do. */
  async acquire(): Promise<EngineThread> {
    for (;;) {
      if (this.#closed) throw new AssayError("unavailable", "The engine has been closed.", { retryable: true });
      this.threads = this.threads.filter(({ state }) => state !== "dead");
      const allBusy = this.threads.every(({ state, load }) => state === "ready" && load > 0);
      if (allBusy && this.threads.length < this.size) this.threads.push(new EngineThread());
      const [best] = this.threads.filter(({ state }) => state === "ready").sort((a, b) => a.load - b.load);
      if (best) return best;
      await Promise.race(this.threads.map(({ ready }) => ready));
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all(this.threads.map((thread) => thread.stop()));
  }
}
