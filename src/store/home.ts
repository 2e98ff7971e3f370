// Detects that a store was restored, moved or upgraded, and then starts new status lists.
// Another copy of the store may have issued and revoked credentials since, so the old lists are not safe to add to.

import { statSync, writeFileSync } from "node:fs";
import { sql } from "kysely";
import type { Connection } from "./connect.js";
import { startNewLists } from "./status-lists.js";

/** The setting that identifies where the store was last opened: its "home". A backup leaves it out. */
export const HOME = "home";

/** Identifies a SQLite store's home by the ctime of an empty file beside it. Copying a file never keeps its ctime. */
function markOf(location: string): string {
  return String(statSync(`${location}-home`, { bigint: true, throwIfNoEntry: false })?.ctimeNs);
}

/** Rewrites the marker file. This is done at each start, so that an older copy of the store does not match it. */
function newMark(location: string): string {
  writeFileSync(`${location}-home`, "", { mode: 0o600 });
  return markOf(location);
}

/**
 * Identifies a PostgreSQL store's home. Restoring a dump changes a table's OID, and a failover or a point-in-time
 * recovery changes the WAL timeline.
 */
async function placeInPostgres({ db }: Connection): Promise<string> {
  const table = sql`select 'credentials'::regclass::oid as table_id, oid from pg_database where datname = current_database()`;
  const cluster = sql`select system_identifier::text, left(pg_walfile_name(pg_current_wal_lsn()), 8) from pg_control_system()`;
  // Some hosting services forbid the `cluster` query, so its failure is ignored.
  const results = [await table.execute(db), await cluster.execute(db).catch(() => undefined)];
  return JSON.stringify(results.map((result) => result?.rows));
}

/** Starts new status lists when the store's home has changed. That is harmless if the store had missed nothing. */
export class Home {
  #checked?: { connections: number; done: Promise<void> };

  constructor(
    private readonly connection: Connection,
    private readonly location: string,
  ) {}

  /**
   * Checks the home on the first call, and again after each new database connection, which may reach another server.
   */
  settle(): Promise<void> {
    const connections = this.connection.opened();
    if (this.#checked?.connections !== connections) {
      const checked = { connections, done: this.#check() };
      checked.done.catch(() => {
        if (this.#checked === checked) this.#checked = undefined;
      });
      this.#checked = checked;
    }
    return this.#checked.done;
  }

  /** Runs `work`. If a connection was opened since the last check, checks the home and runs `work` a second time. */
  async inPlace<T>(work: () => Promise<T>): Promise<T> {
    const before = this.#checked;
    await before?.done;
    const result = await work();
    if (before?.connections === this.connection.opened()) return result;
    await this.settle();
    return work();
  }

  async #check(): Promise<void> {
    const place = this.connection.isPostgres ? await placeInPostgres(this.connection) : undefined;
    await this.connection.db.transaction().execute(async (db) => {
      // This upsert leaves an existing value unchanged. It locks the row, creating it if need be.
      const { value: known } = await db
        .insertInto("settings")
        .values({ name: HOME, value: "" })
        .onConflict((conflict) => conflict.column("name").doUpdateSet({ name: HOME }))
        .returning("value")
        .executeTakeFirstOrThrow();
      if (known !== (place ?? markOf(this.location))) await startNewLists(db);
      const value = place ?? newMark(this.location);
      await db.updateTable("settings").set({ value }).where("name", "=", HOME).execute();
    });
  }
}
