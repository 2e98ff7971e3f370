// Replies are as JSON-RPC 2.0 (section 5), EIP-1474 and GraphQL's specification (section 7) describe them.
import { afterAll, describe, expect, test } from "vitest";
import { encode, probe } from "../support/probe.js";
import { reply, startProvider } from "../support/provider.js";
import { run } from "../support/run.js";
import { assertion, compileAll } from "../support/solidity.js";

let answer = reply(200);
const provider = await startProvider(() => answer);
afterAll(provider.close);
const allowHosts = [provider.host];

const call = { jsonrpc: "2.0", id: 1, method: "eth_getBalance", params: [] };
const rpcError = (code, message = "key-of-the-caller is wrong") => ({
  jsonrpc: "2.0",
  id: 1,
  error: { code, message },
});
const result = (value) => ({ jsonrpc: "2.0", id: 1, result: value });
const query = { query: "query ($a: ID) { user(id: $a) { name } }" };
const HEADERS = "(string,string)[]";

function post(address, request, status, body, options = {}) {
  answer = reply(status, body);
  const sent = typeof request === "string" ? request : JSON.stringify(request);
  const [types, values] =
    address === 1007
      ? [
          ["string", "string", HEADERS],
          [provider.url, sent, []],
        ]
      : [
          ["string", "string", "string", HEADERS],
          [provider.url, "/result", sent, []],
        ];
  const output = { 1003: "int64", 1004: "bool" }[address] ?? "string";
  return probe(address, types, values, output, { allowHosts, ...options });
}

const failures = [
  ["a JSON-RPC error", call, 200, rpcError(-32000), false],
  ["a JSON-RPC limit", call, 200, rpcError(-32005), true],
  ["a JSON-RPC 429", call, 200, rpcError(429), true],
  ["a JSON-RPC rate limit under another code", call, 200, rpcError(-32016, "over rate limit"), true],
  ["a JSON-RPC 1.0 error", { id: 1, method: "a", params: [] }, 200, { id: 1, result: null, error: "no" }, false],
  ["a 404 page for a JSON-RPC call", call, 404, "<html>", false],
  ["a gateway's JSON 404", call, 404, { message: "no route" }, false],
  ["a gateway's JSON 200", call, 200, { message: "quota" }, false],
  ["one error in a batch", [call, call], 200, [result("0x1"), rpcError(-32000)], false],
  ["a batch that is answered in part", [call, call], 200, [result("0x1")], false],
  ["GraphQL errors", query, 200, { data: null, errors: [{ message: "key-of-the-caller is wrong" }] }, false],
  ["GraphQL errors beside data", query, 200, { data: { user: null }, errors: [{ message: "failed" }] }, false],
  ["a GraphQL rate limit", query, 200, { errors: [{ type: "RATE_LIMITED", message: "wait" }] }, true],
  ["errors for a query with raw line breaks", '{"query":"{\n a\n}"}', 200, { errors: [{ message: "a" }] }, false],
  ["a 404 for a GraphQL query", query, 404, {}, false],
];

describe.each(failures)("%s", (_, request, status, body, retryable) => {
  test.each([1003, 1004, 1005, 1007])("refuses a run of %i", async (address) => {
    const { error } = await post(address, request, status, body);
    expect(error).toMatchObject({ code: "provider_failed", retryable });
    expect(error.message).not.toContain("key-of-the-caller");
  });

  test("is read as it stands when failures are tolerated", async () => {
    const { answer: given } = await post(1007, request, status, body, { tolerateFailures: true });
    expect(given).toEqual(typeof body === "string" ? [false, ""] : [true, JSON.stringify(body)]);
  });
});

test.each([
  ["a null result", call, 200, result(null)],
  ["a JSON-RPC 1.0 result", { id: 1, method: "a", params: [] }, 200, { id: 1, result: 1, error: null }],
  ["a whole batch", [call, call], 200, [result(1), result(2)]],
  ["GraphQL data that holds nothing", query, 200, { data: { user: null }, errors: [] }],
  ["a REST API's 404 for a stranger", { user: "a" }, 404, { error: "no such user" }],
  ["a search for the word query", { query: "query plans" }, 200, { errors: ["none found"] }],
  ["a query that is JSON", { query: '{"name":"a"}' }, 200, { rows: [] }],
  ["a query for Solr", { query: "{!term f=owner}0xabc" }, 200, { response: {} }],
  ["a query in GROQ", { query: '{"n":count(*)}' }, 200, { result: 1 }],
  ["a query in LogQL", { query: '{job="api"}' }, 200, { result: 1 }],
  ["a result beside a false error", call, 200, { id: 1, result: 3, error: false }],
  ["a payment's method", { id: 1, method: "card" }, 200, { paid: true }],
])("%s is an answer", async (_, request, status, body) => {
  expect((await post(1007, request, status, body)).answer).toEqual([true, JSON.stringify(body)]);
});

test.each([
  ["a GraphQL query", `?query=${encodeURIComponent("{ a }")}`, { errors: [{ message: "a" }] }],
  ["a JSON-RPC proxy", "?module=proxy&action=eth_call", rpcError(-32000)],
])("%s by GET is judged too", async (_, search, body) => {
  answer = reply(200, body);
  const { error } = await probe(1006, ["string", HEADERS], [`${provider.url}/${search}`, []], "string", { allowHosts });
  expect(error.code).toBe("provider_failed");
});

describe.each([
  ["by handle", "value = Json.has(Http.sendAllForJson(requests)[0], pointer);"],
  ["whole, and then parsed", "value = Json.has(Json.mustParse(string(Http.sendAll(requests)[0].body)), pointer);"],
  ["whole, and then as text", "(value, ) = Json.getI64(string(Http.sendAll(requests)[0].body), pointer);"],
])("a reply that is read %s", async (_, reading) => {
  const { ByHandle } = await compileAll({
    ByHandle: assertion(`(string memory body, string memory pointer) = abi.decode(params, (string, string));
      Http.Request[] memory requests = new Http.Request[](1);
      requests[0] = Http.Request("POST", "${provider.url}/", new HttpHeader[](0), bytes(body));
      ${reading}
      text = Cache.set("k", "v", 60) ? "cached" : "not cached";`),
  });
  function read(request, body, pointer, options = {}) {
    answer = reply(200, body);
    return run(ByHandle, {
      allowHosts,
      params: encode(["string", "string"], [JSON.stringify(request), pointer]),
      ...options,
    });
  }

  test.each([
    [call, rpcError(3), "/result"],
    [query, { data: { user: null }, errors: [{}] }, "/data/user/name"],
    [call, { message: "quota" }, "/error"],
    [query, { data: null, errors: [{}] }, "/error"],
    [[call, call], [result(1), rpcError(3)], "/0/error"],
    [call, rpcError(-32005), "/error"],
  ])("refuses the run if the contract has not seen its failure: %#", async (request, body, pointer) => {
    expect((await read(request, body, pointer)).error.code).toBe("provider_failed");
    expect((await read(request, body, pointer, { tolerateFailures: true })).outcome.description).toBe("not cached");
  });

  test("is the contract's to judge once it has looked at the error", async () => {
    expect((await read(call, rpcError(3), "/error/code")).outcome).toMatchObject({
      value: true,
      description: "cached",
    });
  });
});
