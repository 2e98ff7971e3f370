// Loads the code for recordings and for TEE checks only when a flag asks for it.

export const loadStandIns = (): Promise<typeof import("../../net/stand-ins/index.js")> =>
  import("../../net/stand-ins/index.js");
export const loadTee = (): Promise<typeof import("../../tee/index.js")> => import("../../tee/index.js");
