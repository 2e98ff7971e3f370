// Notices that a store is a copy: restored, moved or upgraded. Another copy may have issued and revoked since.
import { statSync } from "node:fs";
import { sql } from "kysely";
import type { Connection } from "./connect.js";
import { startNewLists } from "./status-lists.js";

/** The setting that says where the store was last opened. A backup leaves it out. */
export const HOME = "home";

/** What a copy does not keep: the file's identity on its disk; or PostgreSQL's cluster, timeline and table. */
async function homeOf({ db, isPostgres }: Connection, location: string): Promise<string> {
  if (!isPostgres) {
    const { ino, birthtimeNs } = statSync(location, { bigint: true });
    return `${ino} ${birthtimeNs}`;
  }
  const table = sql`select 'credentials'::regclass::oid as table_id, oid from pg_database where datname = current_database()`;
  const cluster = sql`select system_identifier::text, timeline_id from pg_control_system(), pg_control_checkpoint()`;
  // Some hosts keep the second from their users.
  const results = [await table.execute(db), await cluster.execute(db).catch(() => undefined)];
  return JSON.stringify(results.map((result) => result?.rows));
}

/** A store in a new home starts new status lists. Where it had missed nothing, that does no harm. */
export async function settleIn(connection: Connection, location: string): Promise<void> {
  const value = await homeOf(connection, location);
  await connection.db.transaction().execute(async (db) => {
    const moved = await db
      .insertInto("settings")
      .values({ name: HOME, value })
      .onConflict((conflict) => conflict.column("name").doUpdateSet({ value }).where("settings.value", "!=", value))
      .returning("name")
      .execute();
    if (moved.length > 0) await startNewLists(db);
  });
}
