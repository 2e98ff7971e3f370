import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { afterAll, expect, test, vi } from "vitest";
import { AssayClient } from "../../src/client/index.js";
import { drain, listen } from "../../src/server/listen.js";
import { spawnWorker } from "../support/cli.js";
import { newFolder } from "../support/folders.js";
import { reply, startProvider } from "../support/provider.js";
import { assertion, compileAll } from "../support/solidity.js";
import { newWallet, refusal, startWorker, TOKEN } from "../support/worker.js";

const held = [];
const provider = await startProvider(({ url }) =>
  url === "/held" ? new Promise((resolve) => held.push(() => resolve({}))) : reply(Number(url.slice(1)), {}),
);
afterAll(provider.close);
const { Fetch } = await compileAll({ Fetch: assertion("Http.Get(string(params), new HttpHeader[](0));") });
const deploy = async (operator) =>
  (await operator.deploy({ name: "Fetch", bytecode: Fetch.bytecode, secrets: ["hunter2-hunter2"] })).id;
const at = (id, path) => ({ id, params: Buffer.from(provider.url + path) });
const info = (url, forwardedFor) =>
  fetch(`${url}/rpc`, {
    method: "POST",
    headers: { "x-forwarded-for": forwardedFor },
    body: '{"jsonrpc":"2.0","id":1,"method":"info"}',
  });
const statuses = async (url, addresses) => {
  const seen = [];
  for (const address of addresses) seen.push((await info(url, address)).status);
  return seen;
};

test("an address is limited, and a proxy's header counts only when the proxy is named", async () => {
  const direct = await startWorker({ addressRate: 2 });
  expect(await statuses(direct.url, ["203.0.113.1", "203.0.113.2", "203.0.113.3"])).toEqual([200, 200, 429]);
  const limited = await info(direct.url, "");
  expect([
    Number(limited.headers.get("retry-after")) > 0,
    (await limited.json()).error.data.code,
    (await fetch(`${direct.url}/health`)).status,
  ]).toEqual([true, "rate_limited", 200]);

  const proxied = await startWorker({ addressRate: 1, trustProxy: ["127.0.0.0/8"] });
  const addresses = ["203.0.113.1", "203.0.113.2", "198.51.100.9, 203.0.113.1", "2001:db8::1", "2001:db8::2"];
  expect(await statuses(proxied.url, addresses)).toEqual([200, 200, 429, 200, 429]);
});

test("a subject is limited by the assertions that it asks for, and others are not", async () => {
  const { operator, client } = await startWorker({ subjectRate: 3, allowHosts: [provider.host] });
  const [wanted, greedy] = [at(await deploy(operator), "/200"), newWallet()];
  await client.requestVcs(greedy, [wanted, wanted, wanted]);
  expect(await refusal(client.requestVc(greedy, wanted))).toMatchObject({
    code: "rate_limited",
    retryable: true,
    message: expect.stringContaining("Sign a new request"),
  });
  expect(await refusal(client.requestVcs(newWallet(), Array(4).fill(wanted)))).toMatchObject({
    code: "limit_exceeded",
    retryable: false,
  });
  expect((await refusal(client.requestVc(newWallet(), wanted))).code).toBe("none");
});

test("a full queue answers busy with Retry-After, the same request works later, and the metrics show it all", async () => {
  const { operator, client, url } = await startWorker({
    limits: { runsAtOnce: 1, queuedRuns: 1 },
    allowHosts: [provider.host],
  });
  const id = await deploy(operator);
  const metrics = async () => (await fetch(`${url}/metrics`)).text();
  const waiting = client.requestVcs(newWallet(), [at(id, "/held"), at(id, "/500")]);
  await vi.waitUntil(() => held.length === 1, 30_000);
  expect(await metrics()).toMatch(/^assay_queue_depth 1$/m);

  const call = vi.spyOn(client, "call");
  expect((await refusal(client.requestVc(newWallet(), at(id, "/200")))).code).toBe("busy");
  const [method, params] = call.mock.lastCall;
  const again = await fetch(`${url}/rpc`, {
    method: "POST",
    body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
  });
  expect([again.status, again.headers.get("retry-after")]).toEqual([503, "2"]);
  held.pop()();
  await waiting;
  expect((await client.call(method, params))[0].credential).toBeDefined();

  expect((await metrics()).split("\n")).toEqual(
    expect.arrayContaining([
      'assay_requests_total{method="request-vc",code="ok"} 2',
      'assay_refusals_total{code="busy"} 2',
      'assay_refusals_total{code="provider_failed"} 1',
      'assay_credentials_total{format="litentry"} 2',
      "assay_run_seconds_count 3",
      `assay_provider_seconds_count{assertion="${id}"} 3`,
      `assay_provider_failures_total{assertion="${id}",cause="status_500"} 1`,
      "assay_queue_depth 0",
    ]),
  );
});

test("SIGTERM finishes the request in flight, and the log has a request id but no secret or identity", async () => {
  const worker = await spawnWorker(["--data", newFolder(), "--allow-host", provider.host], { ASSAY_TOKEN: TOKEN });
  const client = new AssayClient({ url: worker.url, token: TOKEN });
  const wallet = newWallet();
  const pending = client.requestVc(wallet, at(await deploy(client), "/held"));
  await vi.waitUntil(() => held.length === 1, 30_000);
  worker.child.kill("SIGTERM");
  await vi.waitUntil(
    () =>
      fetch(`${worker.url}/health`).then(
        () => false,
        () => true,
      ),
    30_000,
  );
  held.pop()();
  expect([(await pending).credential.length > 0, await worker.exited]).toEqual([true, [0, null]]);
  const line = JSON.parse(worker.stderr.trim().split("\n").at(-1));
  expect(line).toMatchObject({ method: "request-vc", code: "ok", reqId: expect.stringMatching(/^[0-9a-f-]{36}$/) });
  expect(worker.stderr).not.toMatch(new RegExp(`hunter2|${TOKEN}|${wallet.identity.slice(-40)}`));
});

test.each([
  ["a silent connection", "", 600_000],
  ["half a body", "POST / HTTP/1.1\r\nHost: x\r\nContent-Length: 50\r\n\r\n{", 600_000],
  ["a request that is never answered", "GET / HTTP/1.1\r\nHost: x\r\n\r\n", 100],
])("stopping does not wait for %s", async (_, sent, deadlineMs) => {
  const server = createServer(() => {});
  await listen(server, "127.0.0.1", 0);
  const socket = connect(server.address().port, "127.0.0.1").resume();
  socket.write(sent);
  await once(server, sent ? "request" : "connection");
  await Promise.all([drain(server, deadlineMs), once(socket, "close")]);
  expect(socket.bytesRead).toBe(0);
});
