// What the verifier loads under Node only when a check fetches something, or asks for a TEE.

export const loadNet = (): Promise<typeof import("../net/index.js")> => import("../net/index.js");
export const loadTee = (): Promise<typeof import("../tee/index.js")> => import("../tee/index.js");
