import { createContext, Script } from "node:vm";
import { AssayError } from "./errors.js";

const SCHEMA_COMPILE_MS = 5000;
const SCHEMA_CHECK_MS = 1000;

const context = createContext({ work: undefined });
const script = new Script("work()");

/** Only `node:vm` can interrupt synchronous work, a regular expression included. It is no sandbox, and none is needed. */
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

/** Compiles a schema, and later checks documents, each within a time that no sane schema comes near. */
export function timeBoxed<Failures>(compile: () => (document: unknown) => Failures): (document: unknown) => Failures {
  const check = within(SCHEMA_COMPILE_MS, "Compiling the schema", compile);
  return (document) => within(SCHEMA_CHECK_MS, "Checking the schema", () => check(document));
}
