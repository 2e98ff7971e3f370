// What a worker loads only if it runs in a TEE.

export const loadTee = (): Promise<typeof import("../tee/index.js")> => import("../tee/index.js");
