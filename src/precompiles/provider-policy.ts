import { AssayError } from "../common/errors.js";
import { type HttpRequest, type HttpResult, isAnswer, isPassingStatus } from "../common/http.js";
import { Miss } from "./define.js";
import { type Document, parseDocument, TooDeep } from "./documents.js";
import type { Host } from "./host.js";

/** Only the host is named, because paths and queries often hold keys and accounts. */
export function providerFailure(url: string, cause: string, retryable: boolean): AssayError {
  const host = URL.parse(url)?.host || "A provider";
  const advice = retryable ? "Try again later." : "Trying again is unlikely to help.";
  return new AssayError("provider_failed", `${host} failed: ${cause}. No credential was signed. ${advice}`, {
    retryable,
    details: { host },
  });
}

const isSuccess = (status: number): boolean => status >= 200 && status < 300;
const answeredWith = (status: number): string => `it answered with status ${status}`;

/** The strict policy: anything but a 2xx with JSON ends the run, whether or not failures are tolerated. */
export function holdJson({ url }: HttpRequest, reply: HttpResult, host: Host): bigint {
  if (!reply.ok) throw providerFailure(url, reply.message, reply.retryable);
  if (!isSuccess(reply.status)) throw providerFailure(url, answeredWith(reply.status), isPassingStatus(reply.status));
  try {
    return host.documents.hold(parseDocument(reply.body, host.limits).root, reply.body.length);
  } catch (error) {
    throw error instanceof Miss
      ? providerFailure(url, `${answeredWith(reply.status)}, but ${error.message}`, false)
      : error;
  }
}

/** A requester can put such bytes in its params. The call is then never made, which must not read as "nothing there". */
export function refuseBadText(host: Host): void {
  host.providerFailed(providerFailure("", "the request's text is not UTF-8, so it was not sent", false));
}

/**
 * Fetches JSON for the original precompiles. Their callers cannot tell "the provider is down" from "the field is
 * missing", and tend to count both as zero. So the first is recorded with the host, and the run is refused.
 */
export async function fetchJson(request: HttpRequest, host: Host): Promise<Document> {
  const failed = (cause: string, retryable: boolean): Miss => {
    host.providerFailed(providerFailure(request.url, cause, retryable));
    return new Miss(cause);
  };
  const [reply] = await host.services.http([request]);
  if (!reply?.ok) throw failed(reply?.message ?? "there was no reply", reply?.retryable ?? false);

  const answered = isAnswer(reply.status);
  const absent = answered && !isSuccess(reply.status);
  const status = answeredWith(reply.status);
  if (!answered) {
    const miss = failed(status, isPassingStatus(reply.status));
    if (!host.tolerateFailures) throw miss;
  }
  try {
    return parseDocument(reply.body, host.limits);
  } catch (error) {
    const cause = `${status}, but ${(error as Miss).message}`;
    throw absent && !(error instanceof TooDeep) ? new Miss(cause) : failed(cause, false);
  }
}
