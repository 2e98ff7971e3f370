// Loads the connection pool on first use, because undici is slow to load and many runs make no HTTP call.

export const loadPool = (): Promise<typeof import("./pool.js")> => import("./pool.js");
