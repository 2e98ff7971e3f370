import type { FastifyBaseLogger, FastifyReply } from "fastify";
import { AssayError, type ErrorCode } from "../common/errors.js";

const statuses: Partial<Record<ErrorCode, number>> = {
  invalid_input: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  limit_exceeded: 413,
  rate_limited: 429,
  busy: 503,
  unavailable: 503,
};

/** What a caller is told. An unforeseen error's own words go to the operator's log alone. */
export function publicError(error: unknown, log: FastifyBaseLogger): AssayError {
  if (error instanceof AssayError) return error;
  const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
  log.error({ error: { name, message, stack } }, "unforeseen error");
  return new AssayError("internal", "The worker or its store failed. Its log has the cause. Try again.", {
    retryable: true,
  });
}

/** Sets the HTTP status for an error, and `Retry-After` if it says when. */
export function markFailed(reply: FastifyReply, { code, details }: AssayError): FastifyReply {
  if (details?.retryAfterSeconds) reply.header("retry-after", String(details.retryAfterSeconds));
  return reply.code(statuses[code] ?? 500);
}
