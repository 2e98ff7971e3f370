// Sends schema checks to a separate thread, so that a hostile schema holds up neither the server nor the engine.

import { Worker } from "node:worker_threads";
import { AssayError, type ErrorData, reviveError } from "../../common/index.js";
import { packagePath } from "../../common/node.js";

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

const ENTRY = packagePath("dist/worker/assertions/schema-thread-main.js");

export class SchemaThread {
  #thread?: Worker;
  #lastId = 0;
  readonly #waiting = new Map<number, (error?: ErrorData) => void>();
  /**
   * Rejects if the schema is unusable, or with `schema_mismatch` if `document` fails it. With no document, only
   * compiles.
   */
  check(schema: string, document?: object): Promise<void> {
    const question: SchemaQuestion = { id: ++this.#lastId, schema, document: document && JSON.stringify(document) };
    this.#thread ??= this.#start();
    this.#thread.postMessage(question);
    return new Promise((resolve, reject) => {
      this.#waiting.set(question.id, (error) => {
        this.#waiting.delete(question.id);
        return error ? reject(reviveError(error)) : resolve();
      });
    });
  }

  async close(): Promise<void> {
    await this.#thread?.terminate();
  }

  #start(): Worker {
    const stopped = new AssayError("unavailable", "The schema check stopped. Try again.", { retryable: true }).toJSON();
    return (
      new Worker(ENTRY, { execArgv: [], env: {}, resourceLimits: { maxOldGenerationSizeMb: 512 } })
        .on("message", ({ id, error }: SchemaAnswer) => this.#waiting.get(id)?.(error))
        // An `exit` event follows every error, and its handler rejects the waiting checks.
        .on("error", () => {})
        .on("exit", () => {
          this.#thread = undefined;
          for (const settle of this.#waiting.values()) settle(stopped);
        })
    );
  }
}
