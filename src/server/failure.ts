// Maps an `AssayError` to an HTTP status and a `Retry-After` header.

import type { FastifyReply } from "fastify";
import type { AssayError, ErrorCode } from "../common/index.js";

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

export function markFailed(reply: FastifyReply, { code, details }: AssayError): FastifyReply {
  if (details?.retryAfterSeconds) reply.header("retry-after", String(details.retryAfterSeconds));
  return reply.code(statuses[code] ?? 500);
}
