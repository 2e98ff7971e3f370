// A store needs one of the two drivers, so each is loaded when it is asked for.

export const loadPostgres = (): Promise<typeof import("./postgres.js")> => import("./postgres.js");
export const loadSqlite = (): Promise<typeof import("./sqlite.js")> => import("./sqlite.js");
