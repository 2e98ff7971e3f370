// Puts a time limit on synchronous work that untrusted input could make endless, such as checking a JSON Schema.

import { createContext, Script } from "node:vm";
import { AssayError } from "./errors.js";

const SCHEMA_COMPILE_MS = 5000;
const CHECK_MS = 1000;

const context = createContext({ work: undefined });
const script = new Script("work()");

/**
 * Uses `node:vm` only for its timeout, since nothing else can interrupt synchronous work such as a regular expression.
 * `node:vm` is not a sandbox, and `work` does not need one.
 */
function within<T>(ms: number, what: string, work: () => T): T {
  context.work = work;
  try {
    return script.runInContext(context, { timeout: ms });
  } catch (error) {
    const endless =
      (error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT" || error instanceof RangeError;
    if (!endless) throw error;
    throw new AssayError(
      "limit_exceeded",
      `${what} did not end within ${ms} ms. Look for a pattern that backtracks, or a $ref that loops.`,
    );
  } finally {
    context.work = undefined;
  }
}

/** Runs `compile`, and later each call of the check that it returns, under time limits far above normal needs. */
export function timeBoxed<Failures>(compile: () => (document: unknown) => Failures): (document: unknown) => Failures {
  const check = within(SCHEMA_COMPILE_MS, "Compiling the schema", compile);
  return (document) => inTime("Checking the schema", () => check(document));
}

/** Runs `work` under the time limit of a check. `what` starts the error's sentence. */
export function inTime<T>(what: string, work: () => T): T {
  return within(CHECK_MS, what, work);
}
