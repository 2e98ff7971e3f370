// Loads ABI decoding on first use, since the main thread needs it only for params and for reverts.

export const loadAbi = (): Promise<typeof import("../common/abi/index.js")> => import("../common/abi/index.js");
export const loadRevert = (): Promise<typeof import("./revert.js")> => import("./revert.js");
