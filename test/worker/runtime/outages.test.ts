// A worker whose clock jumps, or whose store is out of service.
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import Sqlite from "libsql";
import { expect, onTestFinished, test, vi } from "vitest";
import { AssayClient } from "../../../src/client/index.js";
import { Store } from "../../../src/store/store.js";
import { spawnWorker } from "../../support/cli.js";
import { newFolder } from "../../support/folders.js";
import { startPostgres } from "../../support/postgres.mjs";
import { newWallet, refusal, startWorker, TOKEN } from "../../support/worker.js";

const HOUR_MS = 3_600_000;
const statusOf = async (url) => (await fetch(url)).status;
const becomes = (url, status) => vi.waitUntil(async () => (await statusOf(url)) === status, 30_000);

function fakeClock() {
  vi.useFakeTimers({ toFake: ["Date", "setInterval", "clearInterval"] });
  onTestFinished(() => vi.useRealTimers());
  return (ms) => vi.setSystemTime(Date.now() + ms);
}

test.each(["runs on", "starts"])(
  "a request stays spent if a worker %s while the clock is an hour ahead",
  async (how) => {
    const jump = fakeClock();
    let worker = await startWorker();
    const call = vi.spyOn(worker.client, "call");
    await worker.client.identities(newWallet());
    const [method, params] = call.mock.lastCall;

    jump(HOUR_MS);
    if (how === "starts") {
      await worker.close();
      worker = await startWorker({ data: worker.data });
    }
    const cleanUp = vi.spyOn(Store.prototype, "deleteExpired");
    onTestFinished(() => cleanUp.mockRestore());
    vi.advanceTimersByTime(60_000);
    await cleanUp.mock.results[0].value;
    jump(-HOUR_MS);

    expect((await refusal(worker.client.call(method, params))).message).toContain("used already");
    expect(await worker.client.identities(newWallet())).toHaveLength(1);
  },
);

test("a rate never asks for more than a minute's wait, whatever the clock does", async () => {
  const jump = fakeClock();
  const { client } = await startWorker({ addressRate: 1 });
  jump(HOUR_MS);
  await client.call("catalog", {});
  jump(-HOUR_MS);
  expect((await refusal(client.call("catalog", {}))).details.retryAfterSeconds).toBeLessThanOrEqual(60);
});

test("while SQLite is locked the worker is not ready, a write is unavailable, and nothing else waits for it", async () => {
  const { url, data, client } = await startWorker();
  const other = new Sqlite(join(data, "assay.db"));
  other.exec("begin immediate");
  const order = [];
  const write = refusal(client.identities(newWallet())).finally(() => order.push("write"));
  order.push(await statusOf(`${url}/ready`), await statusOf(`${url}/health`), await client.call("catalog", {}));
  expect(await write).toMatchObject({ code: "unavailable", retryable: true });
  expect(order).toEqual([503, 200, [], "write"]);

  const patient = client.identities(newWallet());
  setTimeout(() => other.exec("commit"), 200);
  expect(await patient).toHaveLength(1);
  await becomes(`${url}/ready`, 200);
});

// To a process, a limit on the size of its files is a disk that is full.
test.skipIf(spawnSync("prlimit", ["--version"]).error)(
  "while the disk is full it is not ready, and loses nothing",
  async () => {
    const data = newFolder();
    const { url, child } = await spawnWorker(["--data", data], { ASSAY_TOKEN: TOKEN });
    const operator = new AssayClient({ url, token: TOKEN });
    const limitTo = (bytes) => execFileSync("prlimit", [`--pid=${child.pid}`, `--fsize=${bytes}:`]);
    limitTo(0);
    expect(await statusOf(`${url}/ready`)).toBe(503);
    for (const attempt of [operator.call("org-create", { name: "lost" }), operator.link(newWallet(), newWallet())].map(
      refusal,
    ))
      expect(await attempt).toMatchObject({ code: "unavailable", retryable: true });
    limitTo("unlimited");
    await becomes(`${url}/ready`, 200);
    await operator.call("org-create", { name: "kept" });
    const names = new Sqlite(join(data, "assay.db")).prepare("select name from orgs order by name").all();
    expect(names).toEqual([{ name: "default" }, { name: "kept" }]);
  },
);

test("a PostgreSQL that has stopped is unavailable, and is no verdict on a credential", async () => {
  const postgres = await startPostgres();
  const { url, client, operator } = await startWorker({
    databaseUrl: await postgres.newDatabase(),
    rootKey: "05".repeat(32),
    dev: true,
  });
  const { id } = (await operator.list()).find(({ name }) => name === "A1");
  const { credential } = await client.requestVc(newWallet(), { id }, { format: "jwt" });
  await postgres.close();
  const error = await refusal(client.call("catalog", {}));
  expect([error.code, error.retryable, error.message.includes("127.0.0.1")]).toEqual(["unavailable", true, false]);
  const verified = await fetch(`${url}/credentials/verify`, {
    method: "POST",
    body: JSON.stringify({ verifiableCredential: credential }),
  });
  expect([verified.status, await statusOf(`${url}/ready`)]).toEqual([503, 503]);
});
