// JSON-RPC 2.0: https://www.jsonrpc.org/specification
import type { FastifyInstance, FastifyRequest } from "fastify";
import { AssayError, type ErrorCode, messageOf, quoted } from "../common/errors.js";
import { isObject, parseStrictJson } from "../common/json.js";
import { call, isMethod } from "../worker/methods.js";
import type { Worker } from "../worker/runtime/worker.js";
import { describeApi } from "./discover.js";
import { markFailed } from "./failure.js";
import { loadWalletHandlers } from "./wallet-routes.js";

const MAX_BATCH = 32;
const numbers = { parse: -32700, request: -32600, method: -32601, params: -32602, internal: -32603, other: -32000 };

let description: object | undefined;

export function rpcFailure(id: unknown, error: AssayError, code?: number): object {
  code ??=
    error.code === "invalid_input" ? numbers.params : error.code === "internal" ? numbers.internal : numbers.other;
  return { jsonrpc: "2.0", id, error: { code, message: error.message, data: error.toJSON() } };
}

const malformed = (message: string, code = numbers.request): object =>
  rpcFailure(null, new AssayError("invalid_input", message), code);

async function answer(
  worker: Worker,
  request: FastifyRequest,
  id: unknown,
  method: string,
  params: unknown,
): Promise<object> {
  if (method === "rpc.discover") {
    description ??= describeApi();
    return { jsonrpc: "2.0", id, result: description };
  }
  if (!isMethod(method)) {
    return rpcFailure(
      id,
      new AssayError("not_found", `There is no method ${quoted(method)}. rpc.discover lists them.`),
      numbers.method,
    );
  }
  const started = performance.now();
  const finish = (code: ErrorCode | "ok"): void => {
    worker.metrics.called(method, code);
    request.log.info({ method, code, ms: Math.round(performance.now() - started) }, "rpc");
  };
  try {
    const named = params === undefined || (Array.isArray(params) && params.length === 0) ? {} : params;
    if (!isObject(named)) throw new AssayError("invalid_input", "params must be an object: they are given by name.");
    const result = await call(worker, method, named, request.caller, loadWalletHandlers);
    finish("ok");
    return { jsonrpc: "2.0", id, result };
  } catch (thrown) {
    const error = request.caller.gate(thrown);
    finish(error.code);
    return rpcFailure(id, error);
  }
}

async function answerOne(worker: Worker, request: FastifyRequest, message: unknown): Promise<object | undefined> {
  const { jsonrpc, id, method, params } = isObject(message) ? message : ({} as Record<string, unknown>);
  const goodId = id === undefined || id === null || typeof id === "string" || typeof id === "number";
  if (jsonrpc !== "2.0" || typeof method !== "string" || !goodId) {
    return malformed('A request is an object with "jsonrpc": "2.0", a method, params and an id.');
  }
  const reply = await answer(worker, request, id, method, params);
  // With no id it is a notification, which gets no reply.
  return id === undefined ? undefined : reply;
}

async function answerBody(worker: Worker, request: FastifyRequest): Promise<object | undefined> {
  let body: unknown;
  try {
    body = parseStrictJson(String(request.body ?? ""));
  } catch (error) {
    return malformed(`The body is not usable JSON: ${messageOf(error)}.`, numbers.parse);
  }
  if (!Array.isArray(body)) return answerOne(worker, request, body);
  if (body.length === 0 || body.length > MAX_BATCH) return malformed(`A batch holds 1 to ${MAX_BATCH} requests.`);
  worker.rates.admitBatch(request.caller, body.length);
  const replies = (await Promise.all(body.map((message) => answerOne(worker, request, message)))).filter(Boolean);
  return replies.length > 0 ? replies : undefined;
}

export function addRpc(app: FastifyInstance, worker: Worker): void {
  // Room for the largest bytecode as hex, with its ABI, schema and secrets.
  const bodyLimit = 2 * worker.engine.limits.bytecodeBytes + 1024 * 1024;
  app.post("/rpc", { bodyLimit }, async (request, reply) => {
    const answered = await answerBody(request.worker, request);
    const refusal = (answered as { error?: { data: AssayError } } | undefined)?.error?.data;
    // Other errors are JSON-RPC's own business, but proxies and clients know what to do with these two.
    if (refusal?.code === "busy" || refusal?.code === "rate_limited") markFailed(reply, refusal);
    return answered ?? reply.code(204).send();
  });
}
