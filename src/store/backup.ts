// A backup is a SQLite store, whichever kind it was taken from. It stays sealed, so no key is needed to make or restore one.
import { existsSync, renameSync, rmSync } from "node:fs";
import { type Kysely, sql } from "kysely";
import { AssayError } from "../common/errors.js";
import { connect, isPostgresUrl } from "./connect.js";
import { applyMigrations, checkedFormat, lockFormat } from "./migrate.js";
import { primaryKeys } from "./tables.js";

type AnyTables = Kysely<Record<string, Record<string, unknown>>>;

const PAGE_ROWS = 200;

async function copyTable(from: AnyTables, to: AnyTables, table: string, key: string): Promise<number> {
  for (let count = 0, last: unknown = ""; ; ) {
    const rows = await from.selectFrom(table).selectAll().where(key, ">", last).orderBy(key).limit(PAGE_ROWS).execute();
    if (rows.length === 0) return count;
    await to.insertInto(table).values(rows).execute();
    count += rows.length;
    last = rows.at(-1)?.[key];
  }
}

/** Copies one moment of a store, which may be in use, into an empty one: all of it or nothing. Resolves to the count of rows. */
async function copyStore(source: string, destination: string): Promise<number> {
  if (!isPostgresUrl(source) && !existsSync(source))
    throw new AssayError("invalid_input", `There is no store at ${source}.`);
  return connect(source, async (from) => {
    const snapshot = from.isPostgres
      ? from.db.transaction().setIsolationLevel("repeatable read")
      : from.db.transaction();
    const rows = await snapshot.execute(async (reading) => {
      const format = await checkedFormat(reading);
      return connect(destination, async (to) => {
        const copied = await to.db.transaction().execute(async (writing) => {
          if ((await lockFormat(to, writing)) > 0)
            throw new AssayError("conflict", "The store to restore into is not empty. Nothing was changed.");
          await applyMigrations(writing, 0, format);
          // An older format may lack some of today's tables.
          const present = (await writing.introspection.getTables()).map(({ name }) => name);
          let count = 0;
          for (const [table, key] of Object.entries(primaryKeys).filter(([name]) => present.includes(name))) {
            count += await copyTable(reading as unknown as AnyTables, writing as unknown as AnyTables, table, key);
          }
          return count;
        });
        // Until this, the rows are in a side file.
        if (!to.isPostgres) await sql`pragma wal_checkpoint(truncate)`.execute(to.db);
        await to.db.destroy();
        return copied;
      });
    });
    await from.db.destroy();
    return rows;
  });
}

/** The file appears only when it is whole, and never replaces another. */
export async function backUp(location: string, file: string): Promise<number> {
  if (existsSync(file)) throw new AssayError("conflict", `${file} exists already. Give a new name.`);
  const draft = `${file}.${process.pid}.partial`;
  try {
    const rows = await copyStore(location, draft);
    renameSync(draft, file);
    return rows;
  } finally {
    for (const suffix of ["", "-wal", "-shm"]) rmSync(draft + suffix, { force: true });
  }
}

export function restore(file: string, location: string): Promise<number> {
  return copyStore(file, location);
}
