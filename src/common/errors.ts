/** Every code that Assay reports. Codes are stable; docs/errors-and-limits.md explains each. */
export const errorCodes = [
  "provider_failed",
  "contract_reverted",
  "invalid_result",
  "limit_exceeded",
  "secret_leak",
  "schema_mismatch",
  "compile_failed",
  "invalid_input",
  "invalid_credential",
  "replay_failed",
  "not_replayable",
  "proof_rejected",
  "unauthorized",
  "forbidden",
  "not_found",
  "conflict",
  "attestation_failed",
  "rate_limited",
  "busy",
  "unavailable",
  "internal",
] as const;

export type ErrorCode = (typeof errorCodes)[number];

/** An error as plain data, to cross a thread or a socket. */
export interface ErrorData {
  code: ErrorCode;
  message: string;
  /** Whether the same request may succeed later. */
  retryable: boolean;
  details?: Record<string, unknown>;
}

/** The one error class of Assay. Branch on `code`; `message` is for people. */
export class AssayError extends Error {
  override readonly name = "AssayError";
  readonly code: ErrorCode;
  readonly retryable: boolean;
  readonly details?: Record<string, unknown>;

  constructor(
    code: ErrorCode,
    message: string,
    options: { retryable?: boolean; details?: Record<string, unknown>; cause?: unknown } = {},
  ) {
    super(message, "cause" in options ? { cause: options.cause } : {});
    this.code = code;
    this.retryable = options.retryable ?? false;
    this.details = options.details;
  }

  toJSON(): ErrorData {
    const { code, message, retryable, details } = this;
    return { code, message, retryable, ...(details && { details }) };
  }
}

export function reviveError({ code, message, retryable, details }: ErrorData): AssayError {
  return new AssayError(code, message, { retryable, details });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Anything unforeseen becomes `internal`, with the original as its cause. */
export function asAssayError(error: unknown): AssayError {
  return error instanceof AssayError ? error : new AssayError("internal", messageOf(error), { cause: error });
}

/** Quotes someone's input for a message: on one line, and short. */
export function quoted(text: string, maxLength = 80): string {
  return JSON.stringify(text.length > maxLength ? `${text.slice(0, maxLength)}…` : text);
}
