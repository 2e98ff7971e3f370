import { AssayError } from "../common/errors.js";
import { migrations } from "./migrations.js";
import type { Database } from "./tables.js";

/**
 * Brings a store up to date in one transaction. A store from a newer release, or one made with another root key, is
 * refused before anything is written. Kysely's own migrator uses no transaction on SQLite, so it is not used.
 */
export async function migrate(database: Database, keyCheck: string): Promise<void> {
  await database.transaction().execute(async (db) => {
    await db.schema
      .createTable("settings")
      .ifNotExists()
      .addColumn("name", "text", (column) => column.primaryKey())
      .addColumn("value", "text", (column) => column.notNull())
      .execute();
    const rows = await db.selectFrom("settings").selectAll().execute();
    const stored = Object.fromEntries(rows.map(({ name, value }) => [name, value]));
    const version = Number(stored.format ?? 0);
    if (version > migrations.length) {
      const problem = `The store has format ${version}, and this release reads up to ${migrations.length}`;
      throw new AssayError("invalid_input", `${problem}. Upgrade Assay. Nothing was changed.`);
    }
    if ((stored.key_check ?? keyCheck) !== keyCheck) {
      throw new AssayError(
        "invalid_input",
        "The root key is not the one that this store was made with. Nothing was changed.",
      );
    }
    if (version === migrations.length) return;
    for (const apply of migrations.slice(version)) await apply(db);
    await db
      .insertInto("settings")
      .values([
        { name: "format", value: String(migrations.length) },
        { name: "key_check", value: keyCheck },
      ])
      .onConflict((conflict) => conflict.column("name").doUpdateSet((eb) => ({ value: eb.ref("excluded.value") })))
      .execute();
  });
}
