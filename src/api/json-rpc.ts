// Builds and reads the JSON-RPC 2.0 messages that pass between a client and a worker.

import {
  AssayError,
  type ErrorData,
  isObject,
  quoted,
  reviveError,
  tryJson,
  withoutTrailing,
} from "../common/index.js";

/** The URL of a worker's JSON-RPC endpoint, from the worker's URL as a person types it. */
export function rpcUrl(workerUrl: string): string {
  const url = URL.parse(workerUrl);
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new AssayError("invalid_input", `${quoted(workerUrl)} is not a worker's URL, such as http://127.0.0.1:2000.`);
  }
  return `${url.origin}${withoutTrailing(url.pathname, "/").replace(/\/rpc$/, "")}/rpc`;
}

/** Trims a token, and refuses any character but printable ASCII, because the token is sent in an HTTP header. */
export function checkedToken(token: string): string {
  if (/[^ -~]/.test(token.trim())) throw new AssayError("invalid_input", "A token must be printable ASCII.");
  return token.trim();
}

export function rpcRequest(method: string, params: object): string {
  return JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
}

/** Returns the result in a worker's reply, or throws the `AssayError` that the worker reported. */
export function rpcResult(body: string, url: string): unknown {
  const reply = tryJson(body);
  if (isObject(reply) && "result" in reply) return reply.result;
  const data = isObject(reply) && isObject(reply.error) ? reply.error.data : undefined;
  if (isObject(data) && typeof data.code === "string") throw reviveError(data as unknown as ErrorData);
  throw new AssayError("unavailable", `${url} did not answer as an Assay worker does. Check the URL.`, {
    retryable: true,
  });
}

/** https://www.jsonrpc.org/specification#error_object */
export const rpcCodes = {
  parse: -32700,
  request: -32600,
  method: -32601,
  params: -32602,
  internal: -32603,
  other: -32000,
};

export function rpcFailure(id: unknown, error: AssayError, code?: number): object {
  code ??=
    error.code === "invalid_input" ? rpcCodes.params : error.code === "internal" ? rpcCodes.internal : rpcCodes.other;
  return { jsonrpc: "2.0", id, error: { code, message: error.message, data: error.toJSON() } };
}
