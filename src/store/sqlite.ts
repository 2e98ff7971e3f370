import { closeSync, openSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { Kysely, type SqliteDatabase, SqliteDialect, type SqliteStatement } from "kysely";
import Sqlite from "libsql";
import { LRUCache } from "lru-cache";
import type { Database, Tables } from "./tables.js";

function openForWriting(path: string): Sqlite.Database {
  // SQLite gives its side files the permissions of this one.
  closeSync(openSync(path, "a", 0o600));
  const database = new Sqlite(path);
  // FULL syncs at every commit: what the worker has acknowledged survives a power cut.
  database.exec("pragma busy_timeout = 5000; pragma journal_mode = wal; pragma synchronous = full");
  return database;
}

/**
 * The library leaves a prepared statement running when it finds the database locked, and later writes then report
 * success without being committed. So the lock is always taken by `exec`, which cleans up after itself.
 */
function prepareForWriting(database: Sqlite.Database, sql: string): SqliteStatement {
  const statement = database.prepare(sql) as unknown as SqliteStatement;
  function locked<T>(write: () => T): T {
    if (database.inTransaction) return write();
    database.exec("begin immediate");
    try {
      const result = write();
      database.exec("commit");
      return result;
    } finally {
      if (database.inTransaction) database.exec("rollback");
    }
  }
  function begin(): ReturnType<SqliteStatement["run"]> {
    database.exec("begin immediate");
    return { changes: 0, lastInsertRowid: 0 };
  }
  if (!/^(begin$|insert|update|delete)/.test(sql)) return statement;
  return {
    reader: statement.reader,
    run: sql === "begin" ? begin : (values) => locked(() => statement.run(values)),
    all: (values) => locked(() => statement.all(values)),
    iterate: (values) => locked(() => statement.all(values)).values(),
  };
}

function writer(path: string): SqliteDatabase {
  const database = openForWriting(path);
  // Kysely prepares every statement anew, which takes longer than running most.
  const statements = new LRUCache<string, SqliteStatement>({
    max: 200,
    memoMethod: (sql) => prepareForWriting(database, sql),
  });
  return {
    prepare: (sql) => statements.memo(sql),
    close() {
      statements.clear();
      database.close();
    },
  };
}

export function openSqlite(path: string, readOnly = false): Database {
  // The library ignores its own `readonly` option.
  const database = readOnly
    ? (new Sqlite(`${pathToFileURL(path)}?mode=ro`) as unknown as SqliteDatabase)
    : writer(path);
  return new Kysely<Tables>({ dialect: new SqliteDialect({ database }) });
}
