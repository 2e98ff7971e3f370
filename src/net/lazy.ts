// undici is slow to load, and many runs make no call.

export const loadPool = (): Promise<typeof import("./pool.js")> => import("./pool.js");
