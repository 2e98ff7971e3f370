// Limits, slow queries and dead connections, on PostgreSQL itself and behind PgBouncer.
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import pg from "pg";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { backUp, restore } from "../../src/store/backup.js";
import { openPostgres } from "../../src/store/postgres.js";
import { Store } from "../../src/store/store.js";
import { spawnWorker } from "../support/cli.js";
import { newFolder } from "../support/folders.js";
import { startPostgres } from "../support/postgres.mjs";
import { hasPgBouncer, throughPgBouncer } from "./pgbouncer.js";

const DROPPED = { code: "unavailable", cause: { message: expect.stringContaining("terminated") } };
const postgres = await startPostgres();
afterAll(postgres.close);
const KEY = Buffer.alloc(32, 1);
const SILENCE_MS = 1500;
const LIMITS = `select current_setting('statement_timeout') as statement,
  current_setting('idle_in_transaction_session_timeout') as idle`;

function open(url) {
  const db = openPostgres(url, SILENCE_MS);
  onTestFinished(() => db.destroy());
  return db;
}

const rowsOf = async (db, text) => (await sql.raw(text).execute(db)).rows;
const work = (db, seconds) => rowsOf(db, `select 1 as done from pg_sleep(${seconds})`);
const DONE = [{ done: 1 }];

/** A relay whose connections can be made to lose everything, with no reset. */
async function startRelay(target) {
  const url = new URL(target);
  const [port, sockets, silent] = [Number(url.port), [], new Set()];
  let isDown = false;
  const relay = createServer({ allowHalfOpen: true }, (near) => {
    const far = connect(port, "127.0.0.1");
    sockets.push(near, far);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ])
      from.on("data", (data) => isDown || silent.has(from) || to.write(data)).on("error", () => {});
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    relay.close();
  });
  url.port = relay.address().port;
  return {
    url: url.href,
    silenceOpen: () => sockets.map((socket) => silent.add(socket)),
    silenceAll: () => (isDown = true),
  };
}

for (const [name, isThere, reach] of [
  ["directly", true, async (url) => url],
  ["behind PgBouncer", hasPgBouncer, throughPgBouncer],
] as const) {
  describe.skipIf(!isThere)(name, () => {
    const newUrl = async () => reach(await postgres.newDatabase());

    test("a slow query is waited for, and a silent server is not", async () => {
      const relay = await startRelay(await newUrl());
      const db = open(relay.url);
      const inTransaction = db.transaction().execute((held) => work(held, 2.6));
      expect(await Promise.all([work(db, 2.6), inTransaction])).toEqual([DONE, DONE]);
      relay.silenceAll();
      await expect(work(db, 0)).rejects.toMatchObject(DROPPED);
    });

    test("one dead connection is dropped, and replaced", async () => {
      const relay = await startRelay(await newUrl());
      const db = open(relay.url);
      await work(db, 0);
      relay.silenceOpen();
      await expect(work(db, 0)).rejects.toMatchObject(DROPPED);
      expect(await work(db, 0)).toEqual(DONE);
    });

    test("a transaction has both limits", async () => {
      const transaction = open(await newUrl()).transaction();
      for (const kind of [transaction, transaction.setIsolationLevel("repeatable read")])
        expect(await kind.execute((held) => rowsOf(held, LIMITS))).toEqual([{ statement: "10min", idle: "1min" }]);
    });

    test("the limits end a statement and an idle transaction, but not a migration", async () => {
      const db = open(`${await newUrl()}?statement_timeout=500&idle_in_transaction_session_timeout=500`);
      const outcomes = await Promise.allSettled([
        work(db, 60),
        db.transaction().execute((held) => work(held, 60)),
        db.transaction().execute((held) => sleep(1500).then(() => work(held, 0))),
        db.transaction().execute((held) => rowsOf(held, "set local statement_timeout = 0").then(() => work(held, 2))),
      ]);
      const cancelled = { reason: { cause: { code: "57014" } } };
      expect(outcomes).toMatchObject([cancelled, cancelled, { status: "rejected" }, { value: DONE }]);
    });
  });
}

test("a slow query is waited for when the server takes no more connections", async () => {
  const url = new URL(await postgres.newDatabase());
  const admin = open(url.href);
  await rowsOf(admin, "create role limited login password 'password'");
  url.username = "limited";
  const db = open(url.href);
  await work(db, 0);
  await rowsOf(admin, "alter role limited connection limit 1");
  expect(await work(db, 2)).toEqual(DONE);
});

describe.skipIf(!hasPgBouncer)("PgBouncer", () => {
  test("serves workers that migrate at once, a backup and a restore", async () => {
    const [source, target] = [await throughPgBouncer(await postgres.newDatabase()), await postgres.newDatabase()];
    const stores = await Promise.all([1, 2, 3].map(() => Store.open(source, KEY)));
    await Promise.all(stores.map((store) => store.tokens.setFirst("secret", 1, true)));
    const spent = await Promise.all(stores.map((store) => store.nonces.spend("me", "once", 9)));
    expect(spent.toSorted()).toEqual([false, false, true]);
    await Promise.all(stores.map((store) => store.close()));

    const [file, pooled] = [join(newFolder(), "backup"), await throughPgBouncer(target)];
    const rows = await backUp(source, file);
    expect(await restore(file, pooled)).toBe(rows);
    const restored = await Store.open(pooled, KEY);
    onTestFinished(() => restored.close());
    expect(await restored.tokens.findLive("secret", 2)).toMatchObject({ id: "first" });
    expect(await restored.nonces.spend("me", "once", 9)).toBe(false);
  });

  test("serves a whole worker", async () => {
    const databaseUrl = await throughPgBouncer(await postgres.newDatabase());
    const worker = await spawnWorker(["--database-url", databaseUrl], {
      ASSAY_ROOT_KEY: KEY.toString("hex"),
      ASSAY_TOKEN: "operator-token-for-tests",
    });
    expect((await fetch(`${worker.url}/ready`)).status).toBe(200);
    worker.child.kill();
    expect((await worker.exited)[0]).toBe(0);
  });

  test("hands no state of a worker to its next client", async () => {
    const url = await throughPgBouncer(await postgres.newDatabase(), "default_pool_size = 1");
    const other = new pg.Client(url).on("error", () => {});
    await other.connect();
    onTestFinished(() => other.end());
    const state = `select pg_backend_pid(), (select json_object_agg(name, setting) from pg_settings) as settings,
      (select count(*) from pg_locks where locktype = 'advisory') as locks,
      (select count(*) from pg_prepared_statements) as prepared`;
    const before = (await other.query(state)).rows;
    const store = await Store.open(url, KEY);
    onTestFinished(() => store.close());
    await store.tokens.setFirst("secret", 1, true);
    expect(await store.isWritable()).toBe(true);
    expect((await other.query(state)).rows).toEqual(before);
  });

  test("may be full, while one query runs and another waits its turn", async () => {
    const db = open(await throughPgBouncer(await postgres.newDatabase(), "default_pool_size = 1"));
    expect(await Promise.all([work(db, 3.3), sleep(300).then(() => work(db, 0))])).toEqual([DONE, DONE]);
  });

  test("is given up on at the statement limit, when the server behind it is silent", async () => {
    const relay = await startRelay(await postgres.newDatabase());
    const db = open(`${await throughPgBouncer(relay.url)}?statement_timeout=500`);
    await work(db, 0);
    relay.silenceAll();
    await expect(work(db, 0)).rejects.toMatchObject(DROPPED);
  });
});
