// Every Hardhat command loads the plugin, so all that is heavy waits until it is first used.

export const loadRun = (): Promise<typeof import("./run.js")> => import("./run.js");
export const loadPrecompiles = (): Promise<typeof import("./precompiles.js")> => import("./precompiles.js");
export const loadCli = (): Promise<typeof import("../cli/index.js")> => import("../cli/index.js");
