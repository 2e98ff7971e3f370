import { closeSync, openSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { Kysely, type SqliteDatabase, SqliteDialect } from "kysely";
import Sqlite from "libsql";
import type { Database, Tables } from "./tables.js";

function openForWriting(path: string): Sqlite.Database {
  // SQLite gives its side files the permissions of this one.
  closeSync(openSync(path, "a", 0o600));
  const database = new Sqlite(path);
  // FULL syncs at every commit: what the worker has acknowledged survives a power cut.
  database.exec("pragma busy_timeout = 5000; pragma journal_mode = wal; pragma synchronous = full");
  return database;
}

export function openSqlite(path: string, readOnly = false): Database {
  // The library ignores its own `readonly` option.
  const database = readOnly ? new Sqlite(`${pathToFileURL(path)}?mode=ro`) : openForWriting(path);
  return new Kysely<Tables>({ dialect: new SqliteDialect({ database: database as unknown as SqliteDatabase }) });
}
