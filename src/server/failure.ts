import type { FastifyBaseLogger } from "fastify";
import { AssayError } from "../common/errors.js";

/** What a caller is told. An unforeseen error's own words go to the operator's log alone. */
export function publicError(error: unknown, log: FastifyBaseLogger): AssayError {
  if (error instanceof AssayError) return error;
  const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
  log.error({ error: { name, message, stack } }, "unforeseen error");
  return new AssayError("internal", "The worker failed. Its log has the cause.", { retryable: true });
}
