// Separates database outages, which a caller may retry, from errors in Assay's own SQL or data.

import { AssayError } from "../common/index.js";

/** SQLite's error codes, and PostgreSQL's SQLSTATE classes, for bad data, a broken constraint and bad SQL. */
const OUR_FAULT = /^(SQLITE_(ERROR|CONSTRAINT|MISUSE|RANGE)|(22|23|42|P0)\w{3}$)/;

/**
 * Rethrows a driver's error, as a retryable `unavailable` if it is an outage. The driver's message then stays in
 * `cause`, because it may quote a row or an address.
 */
export function throwStoreError(error: unknown): never {
  if (error instanceof AssayError || OUR_FAULT.test(Object(error).code ?? "")) throw error;
  throw new AssayError("unavailable", "The worker's store is out of service. Try again.", {
    retryable: true,
    cause: error,
  });
}
