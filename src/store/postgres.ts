// A pool of PostgreSQL connections that keeps no session state, so that it also works behind a transaction pooler.

import { Socket } from "node:net";
import { Kysely, PostgresDialect, type PostgresPool, type PostgresPoolClient } from "kysely";
import pg from "pg";
import { throwStoreError } from "./outage.js";
import { type Dialed, dial, isUnanswered } from "./postgres-dial.js";
import { defaultServerLimits, type PostgresUrl, readPostgresUrl } from "./postgres-url.js";
import { QueryWatch } from "./postgres-watch.js";
import type { Database, Tables } from "./tables.js";

/** How long the server may say nothing: to a new connection, before a query is looked into, and on closing. */
const SILENCE_MS = 10_000;

/** A pooler makes up the process id that it gives a client. In doubt there is one, which is safe to assume anywhere. */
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
  /** How connections are opened: found at first, and again when the server refuses one. */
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
    // A connection that breaks fails its own query, and the pool opens another. Unheard, the event would end the process.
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
    // A silent server never answers a goodbye.
    setTimeout(() => {
      for (const socket of this.sockets) socket.destroy();
    }, this.silenceMs / 2).unref();
    return this.pool.end();
  }

  /**
   * A pooler refuses limits at startup, and would hand a `set` on to its other clients. So behind one a transaction
   * sets its own, and a lone statement is timed from here.
   */
  private async query(client: pg.Client, text: string, values: unknown[]): Promise<pg.QueryResult> {
    const { limits } = this.url;
    if (!this.route?.isPooled) return this.watch.run(client, text, values, 0);
    if (!/^(begin|start transaction)\b/.test(text)) {
      const isAlone = client.getTransactionStatus() === "I";
      return this.watch.run(client, text, values, isAlone ? limits.statement_timeout : 0);
    }
    const settings = Object.entries(limits).map(([name, ms]) => `set local ${name} = ${ms}`);
    // In one message, to cost no round trip. `pg` then gives a result for each statement.
    const results = await this.watch.run(client, [text, ...settings].join("; "), [], 0);
    return (results as unknown as [pg.QueryResult])[0];
  }

  private findRoute(): Promise<void> {
    this.finding ??= this.dial()
      .then(async ({ client, config }) => {
        const isPooled = await isBehindPooler(client);
        void client.end();
        // As text, since `pg` leaves out a limit that is the number 0.
        const limits = Object.entries(this.url.limits).map(([name, ms]) => [name, String(ms)]);
        const ownConfig = { ...config, query_timeout: undefined, ...(!isPooled && Object.fromEntries(limits)) };
        this.route = { config: ownConfig, isPooled };
      })
      .finally(() => {
        this.finding = undefined;
      });
    return this.finding;
  }

  /** A connection outside the pool, for one short question. */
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

/** Connects at the first query, which is also where a fault in the URL shows. */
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
