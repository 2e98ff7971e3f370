// A run's HTTP as a file that people can read, edit and commit. Secrets in it are masked.
import { z } from "zod";
import { tryUtf8, utf8 } from "../common/bytes.js";
import { type Exchange, failureCauses, type HttpResult, type Transport } from "../common/http.js";
import { placeholdersFor } from "../common/secret-mask.js";
import { validate } from "../common/validate.js";
import { noMatch } from "./no-match.js";

type Mask = (text: string) => string;

const headers = z.array(z.tuple([z.string(), z.string()])).default([]);
const body = { json: z.unknown().optional(), text: z.string().optional(), base64: z.base64().optional() };

export const recordedRequest = z.strictObject({ method: z.string(), url: z.string(), headers, ...body });
export const recordedResult = z.union([
  z.strictObject({ status: z.int(), headers, ...body }),
  z.strictObject({ cause: z.enum(failureCauses), message: z.string(), retryable: z.boolean() }),
]);

const recordingShape = z.strictObject({
  recording: z.literal(1, "only version 1 of a recording can be read"),
  timestamp: z.int().min(0),
  secrets: z.array(z.string()),
  calls: z.array(z.strictObject({ request: recordedRequest, result: recordedResult })),
});

export type Recording = z.infer<typeof recordingShape>;
type Body = Pick<z.infer<typeof recordedRequest>, keyof typeof body>;

/** As JSON where that gives back the very same bytes, and so loses no digit; else as text; else in base64. */
function writeBody(bytes: Uint8Array, mask: Mask): Body {
  if (bytes.length === 0) return {};
  const plain = tryUtf8(bytes);
  if (plain === undefined)
    return { base64: Buffer.from(mask(Buffer.from(bytes).toString("latin1")), "latin1").toString("base64") };
  const text = mask(plain);
  try {
    const json: unknown = JSON.parse(text);
    // Deep JSON stays text, so that the file around it can still be read.
    if (JSON.stringify(json) === text && !/^ {64}/m.test(JSON.stringify(json, null, 1))) return { json };
  } catch {
    // It is not JSON.
  }
  return { text };
}

function readBody({ json, text = "", base64 }: Body): Uint8Array {
  if (base64 !== undefined) return Uint8Array.from(Buffer.from(base64, "base64"));
  return utf8(json === undefined ? text : JSON.stringify(json));
}

function writeHeaders(pairs: [string, string][], mask: Mask): [string, string][] {
  // A session that the provider starts is a secret that nobody declared.
  return pairs.map(([name, value]) => [mask(name), /^(set-)?cookie$/i.test(name) ? "__COOKIE__" : mask(value)]);
}

export function writeRequest(
  { method, url, headers, body }: Exchange["request"],
  mask: Mask,
): z.infer<typeof recordedRequest> {
  return { method, url: mask(url), headers: writeHeaders(headers, mask), ...writeBody(body, mask) };
}

export function writeResult(result: HttpResult, mask: Mask): z.infer<typeof recordedResult> {
  if (!result.ok) return { cause: result.cause, message: mask(result.message), retryable: result.retryable };
  return { status: result.status, headers: writeHeaders(result.headers, mask), ...writeBody(result.body, mask) };
}

export function readResult(result: z.infer<typeof recordedResult>): HttpResult {
  return "cause" in result
    ? { ok: false, ...result }
    : { ok: true, status: result.status, headers: result.headers, body: readBody(result) };
}

export function record(exchanges: readonly Exchange[], secrets: readonly string[], timestamp: number): Recording {
  const calls = exchanges.map(({ request, result, mask }) => ({
    request: writeRequest(request, mask),
    result: writeResult(result, mask),
  }));
  return { recording: 1, timestamp, secrets: placeholdersFor(secrets), calls };
}

export function readRecording(json: unknown, what: string): Recording {
  return validate(recordingShape, json, `${what} is not a recording`);
}

/** Matches by method, URL and body. A call that was made several times gets its answers in order, and then the last again. */
export function replayTransport({ calls }: Recording): Transport {
  const keyOf = (request: z.infer<typeof recordedRequest>): string =>
    `${request.method} ${request.url} ${Buffer.from(readBody(request)).toString("latin1")}`;
  const answers = new Map<string, Recording["calls"]>();
  for (const call of calls) answers.set(keyOf(call.request), [...(answers.get(keyOf(call.request)) ?? []), call]);
  return async (request, { mask = (text) => text }) => {
    const key = keyOf(writeRequest(request, mask));
    const queue = answers.get(key) ?? [];
    const call = queue.length > 1 ? queue.shift() : queue[0];
    if (!call) throw noMatch("recorded call", key, [...answers.keys()]);
    return readResult(call.result);
  };
}
