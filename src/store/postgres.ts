import { Kysely, PostgresDialect } from "kysely";
import pg from "pg";
import type { Database, Tables } from "./tables.js";

export function openPostgres(connectionString: string): Database {
  const types = new pg.TypeOverrides();
  // Our bigints are times and counts, far below 2^53.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({ connectionString, types, max: 10, connectionTimeoutMillis: 10_000, keepAlive: true });
  // A connection that breaks fails its own query, and the pool opens another. Unheard, the event would end the process.
  pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  return new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) });
}
