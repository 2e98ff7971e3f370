// The one way out of a worker for an error: every reply, log line, wire frame and stored verdict gets it from here.
import { AssayError, asAssayError, traceOf } from "../../common/index.js";

/** Turns whatever was thrown into what a caller may be told. */
export type Gate = (thrown: unknown) => AssayError;

export interface Log {
  error(fields: object, message: string): void;
}

/** `log` adds the request's id to its lines. It is told where a fault was, and never in what words: they may hold a secret. */
export function gateFor(requestId: string, log: Log): Gate {
  return (thrown) => {
    const error = asAssayError(thrown);
    if (error.details?.requestId !== undefined) return error;
    if (error.code === "unavailable" && error.cause) log.error({ trace: traceOf(error.cause) }, error.message);
    if (error.code !== "internal") return error;
    log.error({ trace: error.details?.trace ?? traceOf(error) }, error.message);
    return new AssayError("internal", `Request ${requestId} failed. ${error.message} The worker's log says where.`, {
      retryable: true,
      details: { requestId },
    });
  };
}
