// Opens a store's database with the SQLite or PostgreSQL driver, depending on its location.

import { AssayError, messageOf } from "../common/index.js";
import { loadPostgres, loadSqlite } from "./lazy.js";
import type { Database } from "./tables.js";

export interface Connection {
  db: Database;
  isPostgres: boolean;
  /** How many connections to PostgreSQL have been opened so far. */
  opened(): number;
}

export const isPostgresUrl = (location: string): boolean => /^postgres(ql)?:\/\//i.test(location);

/**
 * Opens a PostgreSQL URL or a SQLite file and passes it to `use`. If `use` throws, the database is closed again. No
 * error message shows the URL's password.
 */
export async function connect<T>(
  location: string,
  use: (connection: Connection) => Promise<T>,
  { readOnly = false } = {},
): Promise<T> {
  const isPostgres = isPostgresUrl(location);
  let db: Database | undefined;
  let opened = 0;
  try {
    db = isPostgres
      ? (await loadPostgres()).openPostgres(location, undefined, () => opened++)
      : (await loadSqlite()).openSqlite(location, readOnly);
    return await use({ db, isPostgres, opened: () => opened });
  } catch (thrown) {
    await db?.destroy();
    // Only the operator opens a store, so the error can show the driver's own message, which is otherwise hidden.
    const error = thrown instanceof AssayError && thrown.code === "unavailable" ? thrown.cause : thrown;
    if (error instanceof AssayError || error === undefined) throw thrown;
    const cause = messageOf(error instanceof AggregateError ? error.errors[0] : error);
    throw new AssayError("unavailable", `Cannot use the store: ${cause}.`, { cause: error });
  }
}
