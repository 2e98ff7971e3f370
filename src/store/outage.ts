// Tells a database that is out of service, which a caller may wait for, from a statement that is wrong.
import { AssayError } from "../common/index.js";

/** SQLite's names, and PostgreSQL's classes, for bad data, a broken constraint and bad SQL. */
const OUR_FAULT = /^(SQLITE_(ERROR|CONSTRAINT|MISUSE|RANGE)|(22|23|42|P0)\w{3}$)/;

/** For whatever a database's driver threw. Its words stay in `cause`, since they may quote a row or an address. */
export function throwStoreError(error: unknown): never {
  if (error instanceof AssayError || OUR_FAULT.test(Object(error).code ?? "")) throw error;
  throw new AssayError("unavailable", "The worker's store is out of service. Try again.", {
    retryable: true,
    cause: error,
  });
}
