// Notices that a store is a copy: restored, moved or upgraded. Another copy may have issued and revoked since.
import { statSync, writeFileSync } from "node:fs";
import { sql } from "kysely";
import type { Connection } from "./connect.js";
import { startNewLists } from "./status-lists.js";

/** The setting that says where the store was last opened. A backup leaves it out. */
export const HOME = "home";

/** No copy of a file has the time at which the file was last changed. So an empty one beside the store marks its home. */
function markOf(location: string): string {
  return String(statSync(`${location}-home`, { bigint: true, throwIfNoEntry: false })?.ctimeNs);
}

/** A new mark at each start, which an older copy of the store will not know. */
function newMark(location: string): string {
  writeFileSync(`${location}-home`, "", { mode: 0o600 });
  return markOf(location);
}

/** A restored dump has another table, and a failover or a recovery to a point in time has another timeline. */
async function placeInPostgres({ db }: Connection): Promise<string> {
  const table = sql`select 'credentials'::regclass::oid as table_id, oid from pg_database where datname = current_database()`;
  const cluster = sql`select system_identifier::text, left(pg_walfile_name(pg_current_wal_lsn()), 8) from pg_control_system()`;
  // Some hosts keep the second from their users.
  const results = [await table.execute(db), await cluster.execute(db).catch(() => undefined)];
  return JSON.stringify(results.map((result) => result?.rows));
}

/** A store in a new home starts new status lists. Where it had missed nothing, that does no harm. */
export class Home {
  #checked?: { connections: number; done: Promise<void> };

  constructor(
    private readonly connection: Connection,
    private readonly location: string,
  ) {}

  /** Checks at the start, and again after each new connection, which may lead to another server. */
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

  /** Does `work`, and does it again if the store may have moved meanwhile. */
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
      // A write that changes nothing, but locks the row, even one that did not exist.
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
