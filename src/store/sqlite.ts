// Opens a store in a SQLite file, through a Kysely driver for libsql.
// libsql blocks the thread while it waits for a lock, so this driver does the waiting itself, asynchronously.

import { closeSync, openSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import {
  type CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  Kysely,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
  type SqliteStatement,
} from "kysely";
import Sqlite from "libsql";
import { LRUCache } from "lru-cache";
import { throwStoreError } from "./outage.js";
import type { Database, Tables } from "./tables.js";

const LOCK_WAIT_MS = 5000;
const LOCK_POLL_MS = 20;

function openForWriting(path: string): Sqlite.Database {
  // Creates the file for its owner only. SQLite gives the -wal and -shm files the same permissions.
  closeSync(openSync(path, "a", 0o600));
  const database = new Sqlite(path);
  // FULL syncs at every commit: what the worker has acknowledged survives a power cut.
  database.exec(`pragma busy_timeout = ${LOCK_WAIT_MS}; pragma journal_mode = wal; pragma synchronous = full`);
  database.exec("pragma busy_timeout = 0");
  return database;
}

/** One open file, which any number of Kysely's connections use by turns. */
class SqliteDriver implements Driver {
  // Caches prepared statements. Kysely would prepare each one every time, which takes longer than running most.
  readonly #statements = new LRUCache<string, SqliteStatement>({
    max: 200,
    memoMethod: (sql) => this.database.prepare(sql) as unknown as SqliteStatement,
  });
  #transaction?: { owner: DatabaseConnection; ended: Promise<void>; end(): void };

  constructor(
    private readonly database: Sqlite.Database,
    private readonly begin: string,
  ) {}

  async init(): Promise<void> {}

  async acquireConnection(): Promise<DatabaseConnection> {
    const connection: DatabaseConnection = {
      executeQuery: (query) => this.#inTurn(connection, () => this.#execute(query)),
      streamQuery() {
        throw new Error("Nothing is streamed from the store.");
      },
    };
    return connection;
  }

  beginTransaction(owner: DatabaseConnection): Promise<void> {
    return this.#inTurn(owner, () => {
      this.database.exec(this.begin);
      let end = (): void => {};
      const ended = new Promise<void>((resolve) => {
        end = resolve;
      });
      this.#transaction = { owner, ended, end };
    });
  }

  commitTransaction(owner: DatabaseConnection): Promise<void> {
    return this.#inTurn(owner, () => void this.database.exec("commit"));
  }

  async rollbackTransaction(owner: DatabaseConnection): Promise<void> {
    if (this.#transaction?.owner === owner) this.#rollBack();
  }

  async releaseConnection(owner: DatabaseConnection): Promise<void> {
    if (this.#transaction?.owner !== owner) return;
    this.#transaction.end();
    this.#transaction = undefined;
  }

  async destroy(): Promise<void> {
    while (this.#transaction) await this.#transaction.ended;
    this.#statements.clear();
    this.database.close();
  }

  /**
   * Runs `work` once no other connection in this process has a transaction open. If another process has locked the
   * file, retries for up to `LOCK_WAIT_MS`.
   */
  async #inTurn<T>(connection: DatabaseConnection, work: () => T): Promise<T> {
    for (const deadline = performance.now() + LOCK_WAIT_MS; ; await sleep(LOCK_POLL_MS)) {
      while (this.#transaction && this.#transaction.owner !== connection) await this.#transaction.ended;
      try {
        // libsql crashes the process if a closed database is used.
        if (!this.database.open) throw new Error("The store has been closed.");
        return work();
      } catch (error) {
        const isLocked = String(Object(error).code).startsWith("SQLITE_BUSY") && !this.#transaction;
        if (!isLocked || performance.now() > deadline) throwStoreError(error);
      }
    }
  }

  #execute<Row>({ sql, parameters }: CompiledQuery): QueryResult<Row> {
    const run = (): QueryResult<Row> => {
      const statement = this.#statements.memo(sql);
      if (statement.reader) return { rows: statement.all(parameters) as Row[] };
      return { rows: [], numAffectedRows: BigInt(statement.run(parameters).changes) };
    };
    if (this.#transaction || !/^(insert|update|delete)/.test(sql)) return run();
    // libsql leaves a prepared statement running when it finds the file locked, and later writes then report success
    // without being committed. So the lock is always taken by `exec`, which cleans up after itself.
    this.database.exec("begin immediate");
    try {
      const result = run();
      this.database.exec("commit");
      return result;
    } finally {
      this.#rollBack();
    }
  }

  /** Rolls back only if a transaction is open. After some failures, such as a full disk, SQLite has done so itself. */
  #rollBack(): void {
    if (this.database.inTransaction) this.database.exec("rollback");
  }
}

export function openSqlite(path: string, readOnly = false): Database {
  // libsql ignores its own `readonly` option, so read-only mode is set in the file's URL.
  const driver = readOnly
    ? new SqliteDriver(new Sqlite(`${pathToFileURL(path)}?mode=ro`), "begin")
    : new SqliteDriver(openForWriting(path), "begin immediate");
  const dialect: Dialect = {
    createDriver: () => driver,
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  };
  return new Kysely<Tables>({ dialect });
}
