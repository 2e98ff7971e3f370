import { Worker } from "node:worker_threads";
import { AssayError, type ErrorData, reviveError } from "../common/errors.js";

export interface SchemaQuestion {
  id: number;
  /** As JSON text, which crosses to a thread faster than an object does. */
  schema: string;
  document?: string;
}

export interface SchemaAnswer {
  id: number;
  error?: ErrorData;
}

const ENTRY = new URL("../../dist/worker/schema-thread-main.js", import.meta.url);

/** Checks schemas off the main thread, so that a hostile one holds up neither the server nor the engine. */
export class SchemaThread {
  #thread?: Worker;
  #lastId = 0;
  readonly #waiting = new Map<number, (error?: ErrorData) => void>();
  readonly #lastInLine = new Map<string, Promise<void>>();

  /**
   * Rejects with `schema_mismatch`, or for a schema that cannot be used. With no document, it only compiles. Each schema
   * has one check under way at a time, so a flood of slow ones delays another schema by one check at most.
   */
  check(schema: string, document?: object): Promise<void> {
    const ask = (): Promise<void> =>
      this.#ask({ id: ++this.#lastId, schema, document: document && JSON.stringify(document) });
    const checked = this.#lastInLine.get(schema)?.then(ask, ask) ?? ask();
    this.#lastInLine.set(schema, checked);
    return checked.finally(() => this.#lastInLine.get(schema) === checked && this.#lastInLine.delete(schema));
  }

  async close(): Promise<void> {
    await this.#thread?.terminate();
  }

  #ask(question: SchemaQuestion): Promise<void> {
    this.#thread ??= this.#start();
    this.#thread.postMessage(question);
    return new Promise((resolve, reject) => {
      this.#waiting.set(question.id, (error) => {
        this.#waiting.delete(question.id);
        return error ? reject(reviveError(error)) : resolve();
      });
    });
  }

  #start(): Worker {
    const stopped = new AssayError("unavailable", "The schema check stopped. Try again.", { retryable: true }).toJSON();
    return (
      new Worker(ENTRY, { execArgv: [], env: {}, resourceLimits: { maxOldGenerationSizeMb: 512 } })
        .on("message", ({ id, error }: SchemaAnswer) => this.#waiting.get(id)?.(error))
        // An error is followed by `exit`.
        .on("error", () => {})
        .on("exit", () => {
          this.#thread = undefined;
          for (const settle of this.#waiting.values()) settle(stopped);
        })
    );
  }
}
