// Decides whether a provider's reply is an answer or a failure, and what a failure does to the run.

import type { Limits } from "../common/index.js";
import { AssayError } from "../common/index.js";
import { type HttpReply, type HttpRequest, type HttpResult, isAnswer, isRetryableStatus } from "../net/index.js";
import { disguisedFailures, type Problem, questionIn } from "./disguised-failure.js";
import { type Document, parseDocument, TooDeep } from "./documents.js";
import type { Host } from "./host.js";
import { Miss } from "./miss.js";
import type { Unseen } from "./unseen-failures.js";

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

/** The verdict on a reply. If it has neither a document nor a problem, the reply was a 404 or 410 without JSON. */
interface Judged {
  document?: Document;
  /** Set if the reply counts as a failure of the provider. */
  problem?: Problem;
  /** Why there is no document. */
  unread?: string;
}

export function judge(request: HttpRequest, reply: HttpResult, limits: Limits): Judged {
  if (!reply.ok) return { problem: { cause: reply.message, retryable: reply.retryable }, unread: reply.message };
  const { status, body } = reply;
  const question = questionIn(request);
  // JSON-RPC and GraphQL report "not found" with status 200, so a 404 from them means that the URL is wrong.
  const isFailed = question ? !isSuccess(status) : !isAnswer(status);
  const byStatus = isFailed ? { cause: answeredWith(status), retryable: isRetryableStatus(status) } : undefined;
  try {
    const document = parseDocument(body, limits);
    return { document, problem: byStatus ?? disguisedFailures(question, document.root)[0] };
  } catch (error) {
    if (!(error instanceof Miss)) throw error;
    const unread = `${answeredWith(status)}, but ${error.message}`;
    const isAbsent = !isSuccess(status) && !(error instanceof TooDeep);
    return { unread, problem: byStatus ?? (isAbsent ? undefined : { cause: unread, retryable: false }) };
  }
}

/**
 * Returns a handle to a reply's JSON. Anything but a 2xx with JSON ends the run, even if failures are tolerated. A
 * JSON-RPC or GraphQL error counts as a provider failure unless the contract reads it, since the contract may have been
 * asking whether a call reverts.
 */
export function holdJson(request: HttpRequest, reply: HttpResult, host: Host): bigint {
  if (reply.ok && !isSuccess(reply.status))
    throw providerFailure(request.url, answeredWith(reply.status), isRetryableStatus(reply.status));
  const { document, problem } = judge(request, reply, host.limits);
  if (!document) throw providerFailure(request.url, String(problem?.cause), Boolean(problem?.retryable));
  if (problem) host.unseen.add(document.root, failuresIn(request, document.root));
  return host.documents.hold(document, (reply as HttpReply).body.length);
}

function failuresIn(request: HttpRequest, root: unknown): Unseen[] {
  return disguisedFailures(questionIn(request), root).map(({ cause, retryable, pointer }) => ({
    error: providerFailure(request.url, cause, retryable),
    pointer,
  }));
}

/**
 * Checks a raw 2xx reply for JSON-RPC and GraphQL errors if the contract later parses it with a `Json` precompile. The
 * contract itself must judge the status, and any body that it does not parse that way.
 */
export function watchBody(request: HttpRequest, reply: HttpResult, host: Host): void {
  if (reply.ok && isSuccess(reply.status)) host.unseen.expect(reply.body, (root) => failuresIn(request, root));
}

/**
 * Counts a request whose text is not UTF-8 as a provider failure. A requester can put such bytes in its params, and the
 * call that is then never sent must not look like "nothing found".
 */
export function refuseBadText(host: Host): void {
  host.providerFailed(providerFailure("", "the request's text is not UTF-8, so it was not sent", false));
}

/**
 * Fetches JSON for `Http.Get…` and `Http.Post…`. Contracts that call these cannot tell "the provider is down" from "the
 * field is missing", and tend to count both as zero. So a provider's failure is reported to the host, which refuses the
 * run unless failures are tolerated.
 */
export async function fetchJson(request: HttpRequest, host: Host): Promise<Document> {
  const [reply] = await host.services.http([request]);
  const { document, problem, unread } = judge(request, reply as HttpResult, host.limits);
  if (problem) host.providerFailed(providerFailure(request.url, problem.cause, problem.retryable));
  if (problem && !host.tolerateFailures) throw new Miss(problem.cause);
  if (!document) throw new Miss(unread);
  return document;
}
