import { closeSync, openSync } from "node:fs";
import { Kysely, type SqliteDatabase, SqliteDialect } from "kysely";
import Sqlite from "libsql";
import type { Database, Tables } from "./tables.js";

export function openSqlite(path: string): Database {
  // SQLite gives its side files the permissions of this one.
  closeSync(openSync(path, "a", 0o600));
  const database = new Sqlite(path);
  // FULL syncs at every commit: what the worker has acknowledged survives a power cut.
  database.exec("pragma busy_timeout = 5000; pragma journal_mode = wal; pragma synchronous = full");
  return new Kysely<Tables>({ dialect: new SqliteDialect({ database: database as unknown as SqliteDatabase }) });
}
