import { Socket } from "node:net";
import { Kysely, PostgresDialect } from "kysely";
import pg from "pg";
import type { Database, Tables } from "./tables.js";

/** How long the server may say nothing: to a new connection, before a query is looked into, and on closing. */
const SILENCE_MS = 10_000;

const serverLimits = {
  // Generous, since one statement revokes all of an assertion's credentials.
  statement_timeout: 600_000,
  // Frees the locks of a worker that has vanished.
  idle_in_transaction_session_timeout: 60_000,
};

/** Tells a slow query from a dead connection, by asking the server about it over a new one. */
async function isAtWork(client: pg.PoolClient, config: pg.ClientConfig, silenceMs: number): Promise<boolean> {
  const asking = new pg.Client({ ...config, query_timeout: silenceMs }).on("error", () => {});
  try {
    await asking.connect();
    const { rows } = await asking.query(
      "select 1 from pg_stat_activity where pid = $1 and (state <> 'idle' or state_change > now() - $2::interval)",
      [Reflect.get(client, "processID"), `${silenceMs / 2} milliseconds`],
    );
    return rows.length > 0;
  } catch {
    return false;
  } finally {
    void asking.end();
  }
}

/** Ending a client fails its query, and takes it out of the pool. */
function dropSilentClients(pool: pg.Pool, config: pg.ClientConfig, silenceMs: number): void {
  const watches = new Map<pg.PoolClient, NodeJS.Timeout>();
  pool.on("acquire", (client) => {
    const watch = setTimeout(async () => {
      const isAlive = await isAtWork(client, config, silenceMs);
      if (watches.get(client) !== watch) return;
      if (isAlive) watch.refresh();
      else void (client as unknown as pg.Client).end();
    }, silenceMs).unref();
    watches.set(client, watch);
  });
  pool.on("release", (_, client) => {
    clearTimeout(watches.get(client));
    watches.delete(client);
  });
}

export function openPostgres(connectionString: string, silenceMs = SILENCE_MS): Database {
  const types = new pg.TypeOverrides();
  // Our bigints are times and counts, far below 2^53.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const sockets = new Set<Socket>();
  const stream = (): Socket => {
    const socket: Socket = new Socket().once("close", () => sockets.delete(socket));
    sockets.add(socket);
    return socket;
  };
  const config = { connectionString, types, stream, connectionTimeoutMillis: silenceMs, keepAlive: true };
  const pool = new pg.Pool({ ...config, ...serverLimits, max: 10 });
  // A connection that breaks fails its own query, and the pool opens another. Unheard, the event would end the process.
  pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  dropSilentClients(pool, config, silenceMs);
  const end = (): Promise<void> => {
    // A silent server never answers a goodbye.
    setTimeout(() => {
      for (const socket of sockets) socket.destroy();
    }, silenceMs / 2).unref();
    return pool.end();
  };
  return new Kysely<Tables>({ dialect: new PostgresDialect({ pool: { connect: () => pool.connect(), end } }) });
}
