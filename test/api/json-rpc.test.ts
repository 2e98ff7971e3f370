import { expect, test } from "vitest";
import { rpcFailure, rpcResult, rpcUrl } from "../../src/api/json-rpc.js";
import { AssayError } from "../../src/common/errors.js";

test.each([
  ["http://127.0.0.1:2000", "http://127.0.0.1:2000/rpc"],
  ["https://worker.example//", "https://worker.example/rpc"],
  ["https://worker.example/rpc", "https://worker.example/rpc"],
  ["https://worker.example/orgs/club/?tab=get#top", "https://worker.example/orgs/club/rpc"],
])("the worker at %s takes calls at %s", (typed, url) => {
  expect(rpcUrl(typed)).toBe(url);
});

test.each(["", "localhost:2000", "ws://worker.example", "file:///rpc"])("%j is not a worker's URL", (typed) => {
  expect(() => rpcUrl(typed)).toThrow(expect.objectContaining({ code: "invalid_input" }));
});

// The numbers are from https://www.jsonrpc.org/specification#error_object
test.each([
  ["invalid_input", -32602],
  ["internal", -32603],
  ["busy", -32000],
])("%s is sent as %i, and is thrown again as it was raised", (code, number) => {
  const raised = { message: "Why.", retryable: true, details: { retryAfterSeconds: 2 } };
  const reply = rpcFailure(7, new AssayError(code, raised.message, raised));
  expect(reply).toMatchObject({ jsonrpc: "2.0", id: 7, error: { code: number, message: "Why." } });
  expect(() => rpcResult(JSON.stringify(reply), "url")).toThrow(expect.objectContaining({ code, ...raised }));
});
