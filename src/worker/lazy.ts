// Loads the TEE code on demand, since only a worker that runs in a TEE needs it.

export const loadTee = (): Promise<typeof import("../tee/index.js")> => import("../tee/index.js");
