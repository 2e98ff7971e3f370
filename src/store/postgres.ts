// Opens a store on PostgreSQL, with a connection pool that keeps no session state and so works behind a pooler.

import { Socket } from "node:net";
import { Kysely, PostgresDialect, type PostgresPool, type PostgresPoolClient } from "kysely";
import pg from "pg";
import { throwStoreError } from "./outage.js";
import { type Dialed, dial, isUnanswered } from "./postgres-dial.js";
import { defaultServerLimits, type PostgresUrl, readPostgresUrl } from "./postgres-url.js";
import { QueryWatch } from "./postgres-watch.js";
import type { Database, Tables } from "./tables.js";

/** How long to wait for a silent server: when connecting, before checking on a query, and (halved) when closing. */
const SILENCE_MS = 10_000;

/**
 * Detects a pooler, such as PgBouncer, by the made-up process id that it gives its clients. If the query fails, a
 * pooler is assumed, which is safe on a direct connection too.
 */
function isBehindPooler(client: pg.Client): Promise<boolean> {
  return client.query<{ pid: number }>("select pg_backend_pid() as pid").then(
    ({ rows }) => rows[0]?.pid !== Reflect.get(client, "processID"),
    () => true,
  );
}

class Connections {
  private readonly sockets = new Set<Socket>();
  private readonly pool: pg.Pool;
  private readonly watch: QueryWatch;
  /** The connection settings that work. They are found on first use, and again when the server refuses a connection. */
  private route?: { config: pg.ClientConfig; isPooled: boolean };
  private finding?: Promise<void>;

  constructor(
    private readonly url: PostgresUrl,
    private readonly silenceMs: number,
    onConnect: () => void,
  ) {
    const config = (): pg.ClientConfig | undefined => this.route?.config;
    class Client extends pg.Client {
      constructor() {
        super(config());
      }
    }
    this.pool = new pg.Pool({ Client, connectionTimeoutMillis: silenceMs, max: 10 });
    // An `error` event with no listener would end the process. A broken connection still fails its own query, and the
    // pool opens another.
    this.pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
    this.pool.on("connect", onConnect);
    const doubtMs = url.limits.statement_timeout || defaultServerLimits.statement_timeout;
    this.watch = new QueryWatch({ dial: () => this.dial(), silenceMs, doubtMs });
  }

  async connect(): Promise<PostgresPoolClient> {
    if (!this.route) await this.findRoute();
    const client = await this.pool.connect().catch(async (error: unknown) => {
      if (this.pool.ending || isUnanswered(error)) throw error;
      // The server's rules or a certificate may have changed.
      await this.findRoute();
      return this.pool.connect();
    });
    const query = (text: string, values: unknown[]): Promise<pg.QueryResult> =>
      this.query(client as unknown as pg.Client, text, values).catch(throwStoreError);
    return { query, release: client.release } as unknown as PostgresPoolClient;
  }

  end(): Promise<void> {
    // An unresponsive server never completes the close, so any sockets that remain are destroyed after a while.
    setTimeout(() => {
      for (const socket of this.sockets) socket.destroy();
    }, this.silenceMs / 2).unref();
    return this.pool.end();
  }

  /**
   * Runs a query under the URL's timeouts. A pooler refuses timeouts as startup parameters, and would leak a session's
   * `set` to its other clients. So behind a pooler, each transaction uses `set local`, and `QueryWatch` times any
   * statement outside a transaction.
   */
  private async query(client: pg.Client, text: string, values: unknown[]): Promise<pg.QueryResult> {
    const { limits } = this.url;
    if (!this.route?.isPooled) return this.watch.run(client, text, values, 0);
    if (!/^(begin|start transaction)\b/.test(text)) {
      const isAlone = client.getTransactionStatus() === "I";
      return this.watch.run(client, text, values, isAlone ? limits.statement_timeout : 0);
    }
    const settings = Object.entries(limits).map(([name, ms]) => `set local ${name} = ${ms}`);
    // The settings go in the same message as `begin`, to save a round trip. `pg` returns one result per statement.
    const results = await this.watch.run(client, [text, ...settings].join("; "), [], 0);
    return (results as unknown as [pg.QueryResult])[0];
  }

  private findRoute(): Promise<void> {
    this.finding ??= this.dial()
      .then(async ({ client, config }) => {
        const isPooled = await isBehindPooler(client);
        void client.end();
        // The timeouts are passed as strings, because `pg` leaves out one that is the number 0.
        const limits = Object.entries(this.url.limits).map(([name, ms]) => [name, String(ms)]);
        const ownConfig = { ...config, query_timeout: undefined, ...(!isPooled && Object.fromEntries(limits)) };
        this.route = { config: ownConfig, isPooled };
      })
      .finally(() => {
        this.finding = undefined;
      });
    return this.finding;
  }

  /** Opens a connection outside the pool, for one short query. */
  private dial(): Promise<Dialed> {
    const { url, silenceMs, sockets } = this;
    const types = new pg.TypeOverrides();
    // Our bigints are times and counts, far below 2^53.
    types.setTypeParser(pg.types.builtins.INT8, Number);
    const stream = (): Socket => {
      const socket: Socket = new Socket().once("close", () => sockets.delete(socket));
      sockets.add(socket);
      return socket;
    };
    const timeouts = { connectionTimeoutMillis: silenceMs, query_timeout: silenceMs };
    return dial({ connectionString: url.connectionString, types, stream, keepAlive: true, ...timeouts }, url.tls);
  }
}

/** Does not connect until the first query, so a fault in the URL is also reported only then. */
export function openPostgres(
  connectionString: string,
  silenceMs = SILENCE_MS,
  onConnect = (): unknown => undefined,
): Database {
  async function pool(): Promise<PostgresPool> {
    const connections = new Connections(readPostgresUrl(connectionString), silenceMs, onConnect);
    return { connect: () => connections.connect().catch(throwStoreError), end: () => connections.end() };
  }
  return new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) });
}
