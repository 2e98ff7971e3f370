// Checks a store's format version and root key, and applies the migrations that it lacks.

import { sql } from "kysely";
import { AssayError } from "../common/index.js";
import type { Connection } from "./connect.js";
import { migrations } from "./migrations.js";
import type { Database } from "./tables.js";

/** The store's format version, or 0 for an empty one. A newer one is refused. */
export async function checkedFormat(db: Database, keyCheck?: string): Promise<number> {
  const rows = await db.selectFrom("settings").selectAll().where("name", "in", ["format", "key_check"]).execute();
  const stored = Object.fromEntries(rows.map(({ name, value }) => [name, value]));
  const version = Number(stored.format ?? 0);
  if (!(version <= migrations.length)) {
    const problem = `The store has format ${stored.format}, and this release reads up to ${migrations.length}`;
    throw new AssayError("invalid_input", `${problem}. Upgrade Assay. Nothing was changed.`);
  }
  if (keyCheck && (stored.key_check ?? keyCheck) !== keyCheck) {
    throw new AssayError(
      "invalid_input",
      "The root key is not the one that this store was made with. Nothing was changed.",
    );
  }
  return version;
}

/**
 * Takes the migration lock, waiting for any other worker that holds it, and returns the store's format version. Call it
 * inside a transaction.
 */
export async function lockFormat({ isPostgres }: Connection, db: Database, keyCheck?: string): Promise<number> {
  if (isPostgres) {
    // No statement timeout, because a migration of a large store can take any length of time.
    await sql`set local statement_timeout = 0`.execute(db);
    await sql`select pg_advisory_xact_lock(hashtext('assay migrations'))`.execute(db);
  }
  await sql`create table if not exists settings (name text primary key, value text not null)`.execute(db);
  return checkedFormat(db, keyCheck);
}

export async function applyMigrations(db: Database, from: number, to: number): Promise<void> {
  for (const statement of migrations.slice(from, to).flat()) await sql.raw(statement).execute(db);
}

/**
 * Brings a store up to date in one transaction, and resolves to the format version that it had before. A store from a
 * newer release, or one made with another root key, is refused before anything is written. Kysely's own migrator is not
 * used, because it uses no transaction on SQLite.
 */
export async function migrate(connection: Connection, keyCheck: string): Promise<number> {
  return connection.db.transaction().execute(async (db) => {
    const version = await lockFormat(connection, db, keyCheck);
    if (version === migrations.length) return version;
    await applyMigrations(db, version, migrations.length);
    await db
      .insertInto("settings")
      .values([
        { name: "format", value: String(migrations.length) },
        { name: "key_check", value: keyCheck },
      ])
      .onConflict((conflict) => conflict.column("name").doUpdateSet((eb) => ({ value: eb.ref("excluded.value") })))
      .execute();
    return version;
  });
}
