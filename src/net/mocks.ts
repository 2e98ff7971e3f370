import { setTimeout as sleep } from "node:timers/promises";
import { utf8 } from "../common/bytes.js";
import { AssayError, messageOf } from "../common/errors.js";
import type { CallBudget, FailureCause, HttpRequest, HttpResult, Transport } from "../common/http.js";
import { toHttpFailure } from "./failure.js";
import { noMatch } from "./no-match.js";
import { checkMethod, headersFor, parseUrl } from "./request.js";
import { withRetries } from "./retry.js";

export interface MockRequest {
  method: string;
  url: string;
  /** By lower-case name. */
  headers: Record<string, string>;
  body: string;
}

export interface MockReply {
  /** Text and bytes are sent as they are, and anything else as JSON. */
  reply?: unknown;
  status?: number;
  headers?: Record<string, string>;
  /** Milliseconds before the reply. */
  delay?: number;
  /** No reply arrives, for this reason. */
  fail?: FailureCause;
}

export interface Mock extends MockReply {
  /** The whole URL, where `*` stands for anything; or a regular expression. */
  url: string | RegExp;
  method?: string;
  /** Text that the request's body contains; or a regular expression. */
  body?: string | RegExp;
}

/** A list, of which the first match answers; URLs with their replies; or a function, which gives undefined for no match. */
export type Mocks =
  | readonly Mock[]
  | Record<string, unknown>
  | ((request: MockRequest) => MockReply | undefined | Promise<MockReply | undefined>);

const REPLY_KEYS = ["reply", "status", "headers", "delay", "fail"];
const PASSING: FailureCause[] = ["refused", "broken", "timeout"];

function withKnownKeys<T extends object>(mock: T, keys: string[]): T {
  const stray = Object.keys(mock).find((key) => !keys.includes(key));
  if (stray === undefined) return mock;
  throw new AssayError(
    "invalid_input",
    `A mock has "${stray}", but takes only ${keys.join(", ")}. The reply's JSON goes in "reply".`,
  );
}

function listOf(mocks: Mocks): readonly Mock[] {
  if (typeof mocks === "function") return [];
  if (!Array.isArray(mocks)) return Object.entries(mocks).map(([url, reply]) => ({ url, reply }));
  if (!mocks.every((mock) => mock?.url)) throw new AssayError("invalid_input", "Every mock in a list needs a url.");
  return mocks.map((mock) => withKnownKeys(mock, ["url", "method", "body", ...REPLY_KEYS]));
}

function matches({ url, method, body = "" }: Mock, request: MockRequest): boolean {
  const pattern =
    typeof url === "string"
      ? new RegExp(`^${url.replace(/[\\^$.+?()[\]{}|]/g, "\\$&").replaceAll("*", ".*")}$`, "s")
      : url;
  return (
    request.url.search(pattern) >= 0 &&
    (method?.toUpperCase() ?? request.method) === request.method &&
    (typeof body === "string" ? request.body.includes(body) : request.body.search(body) >= 0)
  );
}

async function perform(
  { reply = "", status = 200, headers = {}, delay = 0, fail }: MockReply,
  budget: CallBudget,
): Promise<HttpResult> {
  if (delay > 0) await sleep(Math.min(delay, budget.timeoutMs), undefined, { signal: budget.signal });
  const body =
    reply instanceof Uint8Array
      ? Uint8Array.from(reply)
      : utf8(typeof reply === "string" ? reply : JSON.stringify(reply));
  const cause =
    fail ?? (delay >= budget.timeoutMs ? "timeout" : body.length > budget.maxReplyBytes ? "too_large" : undefined);
  if (cause) return { ok: false, cause, message: `${cause} (mocked)`, retryable: PASSING.includes(cause) };
  return {
    ok: true,
    status,
    body,
    headers: Object.entries(headers).map(([name, value]) => [name.toLowerCase(), String(value)]),
  };
}

/** Answers from mocks, under the network's own rules for requests, limits and retries. A call with no mock ends the run. */
export function mockTransport(mocks: Mocks): Transport {
  const list = listOf(mocks);
  async function replyTo(request: MockRequest, budget: CallBudget): Promise<MockReply> {
    if (typeof mocks === "function") {
      // So that an assertion that fails in a handler is reported as what it is.
      const reply = await (async () => mocks(request))().catch((cause) => {
        throw new AssayError("invalid_input", `The mock handler threw: ${messageOf(cause)}`);
      });
      if (reply) return withKnownKeys(reply, REPLY_KEYS);
    }
    const mock = list.find((each) => matches(each, request));
    if (mock) return mock;
    const known = list.map(({ method = "", url, body = "" }) => `${method} ${url} ${body}`.trim());
    throw noMatch("mock", budget.mask?.(`${request.method} ${request.url} ${request.body}`) ?? request.url, known);
  }
  return async ({ method, url, headers, body }: HttpRequest, budget) => {
    let sent: HttpRequest["headers"];
    try {
      checkMethod(method);
      sent = headersFor(parseUrl(url), headers, budget.maxHeaders);
    } catch (error) {
      return toHttpFailure(error);
    }
    const named = Object.fromEntries(sent.map(([name, value]) => [name.toLowerCase(), value]));
    const request = { method, url, headers: named, body: new TextDecoder().decode(body) };
    const attempt = async (): Promise<HttpResult> => perform(await replyTo(request, budget), budget);
    return method === "GET" ? withRetries(attempt, budget) : attempt();
  };
}
