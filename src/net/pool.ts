// Reuses keep-alive HTTP connections, and puts a time limit on each attempt at a call.

import { type Call, Connection } from "./connection.js";
import { CallFailure, cancelled } from "./failure.js";
import type { CallBudget, HttpReply } from "./http.js";

/** All connections in one pool have their addresses checked by the same `vettedAddresses` function. */
export class Pool {
  readonly #idle = new Map<string, Set<Connection>>();

  constructor(private readonly vettedAddresses: (url: URL) => Promise<string[]>) {}

  /** Sends `call` once. Rejects, having closed its socket, when time runs out or the budget's signal fires. */
  async attempt(call: Call, budget: CallBudget): Promise<HttpReply> {
    const { timeoutMs, deadline, signal } = budget;
    if (signal?.aborted) throw cancelled();
    const leftMs = deadline - Date.now();
    const why = leftMs < timeoutMs ? "before the deadline" : `within ${timeoutMs} ms`;
    const timedOut = (): CallFailure => new CallFailure("timeout", `no complete reply arrived ${why}`, true);
    if (leftMs <= 0) throw timedOut();

    const connection = this.#take(call.url);
    let stop: (failure: CallFailure) => void;
    const stopped = new Promise<never>((_, reject) => {
      stop = reject;
    });
    const cancel = (): void => stop(cancelled());
    const timer = setTimeout(() => stop(timedOut()), Math.min(timeoutMs, leftMs));
    signal?.addEventListener("abort", cancel);
    try {
      const reply = await Promise.race([stopped, connection.exchange(call, budget)]);
      this.#keep(call.url.origin, connection);
      return reply;
    } catch (error) {
      connection.destroy();
      throw error;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", cancel);
    }
  }

  closeIdle(): void {
    for (const connections of this.#idle.values()) for (const connection of connections) connection.destroy();
    this.#idle.clear();
  }

  #take(url: URL): Connection {
    const { origin } = url;
    const [idle] = this.#idle.get(origin) ?? [];
    if (idle) {
      this.#forget(origin, idle);
      return idle;
    }
    const connection: Connection = new Connection(
      origin,
      () => this.vettedAddresses(url),
      () => this.#forget(origin, connection),
    );
    return connection;
  }

  #keep(origin: string, connection: Connection): void {
    if (connection.isOpen) this.#idle.set(origin, (this.#idle.get(origin) ?? new Set<Connection>()).add(connection));
    else connection.destroy();
  }

  #forget(origin: string, connection: Connection): void {
    const connections = this.#idle.get(origin);
    if (connections?.delete(connection) && connections.size === 0) this.#idle.delete(origin);
  }
}
