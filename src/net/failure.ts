// Turns DNS, socket, TLS and HTTP errors into failure messages that never quote the request.

import type { FailureCause, HttpFailure } from "./http.js";

/**
 * Thrown inside src/net to end a call. Callers never see it, because the transport returns an `HttpFailure` instead.
 */
export class CallFailure extends Error {
  constructor(
    override readonly cause: FailureCause,
    message: string,
    readonly retryable = false,
  ) {
    super(message);
  }
}

/** Node's and undici's messages may quote the request, so only an error's code is ever passed on. */
function codeOf(error: unknown): string {
  const code = error instanceof Error && "code" in error ? error.code : undefined;
  return typeof code === "string" && /^[A-Z\d_]+$/.test(code) ? code : "unknown error";
}

export function lookupFailure(error: unknown): CallFailure {
  const code = codeOf(error);
  return code === "ENOTFOUND" || code === "ENODATA"
    ? new CallFailure("dns", "the host name was not found")
    : new CallFailure("dns", `the host name could not be looked up (${code})`, true);
}

/** Explains an error that came before the connection, and its TLS handshake if `secure`, was complete. */
export function connectFailure(error: Error, secure: boolean): CallFailure {
  if (error instanceof CallFailure) return error;
  const code = codeOf(error);
  if (code === "ECONNREFUSED") return new CallFailure("refused", "the connection was refused", true);
  if (code === "ETIMEDOUT") return new CallFailure("timeout", "connecting timed out", true);
  if (code === "ECONNRESET" || code === "EPIPE") return brokenConnection();
  const fromSystem = "syscall" in error || error instanceof AggregateError;
  return secure && !fromSystem
    ? new CallFailure("tls", `the TLS handshake failed (${code})`)
    : new CallFailure("refused", `the host could not be reached (${code})`, true);
}

export function brokenConnection(): CallFailure {
  return new CallFailure("broken", "the connection broke before the reply was complete", true);
}

export function cancelled(): CallFailure {
  return new CallFailure("timeout", "the call was cancelled", true);
}

function explain(error: unknown): CallFailure {
  if (error instanceof CallFailure) return error;
  const code = codeOf(error);
  if (code === "UND_ERR_HEADERS_OVERFLOW") return new CallFailure("too_large", "the reply's headers are too large");
  if (code === "UND_ERR_INVALID_ARG") return new CallFailure("invalid_request", "the request is not valid HTTP");
  if (error instanceof Error && error.name === "HTTPParserError") {
    return new CallFailure("broken", "the reply is cut short or is not valid HTTP", true);
  }
  return brokenConnection();
}

export function toHttpFailure(error: unknown): HttpFailure {
  const { cause, message, retryable } = explain(error);
  return { ok: false, cause, message, retryable };
}
