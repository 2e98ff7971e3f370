// Recognises a failure that comes dressed as an answer, in the two protocols that define one: JSON-RPC and GraphQL.
import { LosslessNumber } from "lossless-json";
import { isObject, type JsonObject, tryJson, tryUtf8 } from "../common/index.js";
import type { HttpRequest } from "../net/index.js";

export interface Problem {
  cause: string;
  retryable: boolean;
  /** Whether the reply says so itself, in a member that a contract can read. */
  isReported?: boolean;
}

/** What a request asks in one of the two protocols. */
export interface Question {
  protocol: "JSON-RPC" | "GraphQL";
  /** How many answers a batch needs. */
  batch?: number;
}

/** HTTP's own code, which some nodes borrow, and EIP-1474's "limit exceeded". */
const PASSING_CODES = [429, -32005];
const RATE_LIMIT = /rate.?limit|too.many.requests|throttl|limit (exceeded|reached)|over capacity/i;

// A call without an id is a notification, which has no answer. Version 1.0 has no `jsonrpc`.
const isRpcCall = (call: unknown): boolean =>
  isObject(call) && typeof call.method === "string" && "id" in call && ("jsonrpc" in call || "params" in call);

/** Other APIs take a `query` too: words to search for, or JSON. */
function isGraphqlText(query: unknown): boolean {
  if (typeof query !== "string" || !query.includes("{")) return false;
  return /^\s*([{#]|(query|mutation|fragment)\b)/.test(query) && tryJson(query) === undefined;
}

const isGraphqlCall = (call: unknown): boolean =>
  isObject(call) && (isGraphqlText(call.query) || (isObject(call.extensions) && "persistedQuery" in call.extensions));

export function questionIn({ url, headers, body }: HttpRequest): Question | undefined {
  const isTyped = headers.some(([name, value]) => /^content-type$/i.test(name) && /^application\/graphql/i.test(value));
  const query = URL.parse(url)?.searchParams;
  if (isTyped || isGraphqlCall({ query: query?.get("query"), extensions: tryJson(query?.get("extensions") ?? "0") }))
    return { protocol: "GraphQL" };
  // Contracts write bodies by hand, and servers forgive a raw line break in a query.
  const sent = body.length > 0 ? tryJson((tryUtf8(body) ?? "").replace(/[\t\n\r]/g, " ")) : undefined;
  for (const [protocol, isCall] of [["JSON-RPC", isRpcCall] as const, ["GraphQL", isGraphqlCall] as const]) {
    const count = [sent].flat().filter(isCall).length;
    if (count > 0) return { protocol, batch: Array.isArray(sent) ? count : undefined };
  }
  return undefined;
}

/** The provider's own words are not passed on: they often quote a key or an account. */
function errorProblem(protocol: Question["protocol"], errors: unknown[]): Problem {
  const parts = errors.map((error): JsonObject => (isObject(error) ? error : { message: error }));
  const words = parts.flatMap(({ message, type, extensions }) => [message, type, Object(extensions).code]);
  const isLimited = words.some((word) => typeof word === "string" && RATE_LIMIT.test(word));
  const code = parts[0]?.code instanceof LosslessNumber ? Number(parts[0].code.value) : undefined;
  const detail = isLimited ? " about its rate limit" : code === undefined ? "" : ` (${code})`;
  return {
    cause: `it answered with a ${protocol} error${detail}`,
    retryable: isLimited || PASSING_CODES.includes(code ?? 0),
    isReported: true,
  };
}

// https://www.jsonrpc.org/specification#response_object and https://spec.graphql.org/October2021/#sec-Response-Format
function problemWith(answer: unknown, protocol: Question["protocol"]): Problem | undefined {
  const { error, errors, result, data } = isObject(answer) ? answer : ({} as JsonObject);
  const reported = [(protocol === "GraphQL" ? errors : error) ?? []].flat();
  if (reported.length > 0) return errorProblem(protocol, reported);
  // A null result is an answer, such as "no such transaction". Null data is not.
  const isAnswered = protocol === "GraphQL" ? isObject(data) : result !== undefined;
  return isAnswered ? undefined : { cause: `its reply is no ${protocol} answer`, retryable: false };
}

/** `reply` is the parsed JSON. One that calls itself JSON-RPC is held to that, however it was asked for. */
export function disguisedFailure(question: Question | undefined, reply: unknown): Problem | undefined {
  if (!question) {
    const isRpcError = isObject(reply) && reply.jsonrpc === "2.0" && isObject(reply.error);
    return isRpcError ? problemWith(reply, "JSON-RPC") : undefined;
  }
  const { protocol, batch } = question;
  const answers = batch !== undefined && Array.isArray(reply) ? reply : [reply];
  for (const answer of answers) {
    const problem = problemWith(answer, protocol);
    if (problem) return problem;
  }
  if (answers.length >= (batch ?? 1)) return undefined;
  return { cause: `it answered ${answers.length} of ${batch} ${protocol} calls`, retryable: false };
}

/** Whether a pointer leads to where a reply, or one answer of a batch, reports its errors. */
export const isErrorPointer = (pointer: string): boolean => /^(\/\d+)?\/errors?(\/|$)/.test(pointer);
