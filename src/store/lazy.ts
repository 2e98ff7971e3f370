// Loads the SQLite or PostgreSQL driver on demand, since a store needs only one of them.

export const loadPostgres = (): Promise<typeof import("./postgres.js")> => import("./postgres.js");
export const loadSqlite = (): Promise<typeof import("./sqlite.js")> => import("./sqlite.js");
