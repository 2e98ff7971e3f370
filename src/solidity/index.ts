export { compileSource } from "./compile.js";
export type { Contract } from "./contract.js";
export type { Diagnostic } from "./diagnostics.js";
export { explainRevert } from "./explain.js";
export { loadContract } from "./load.js";
export { stockNames } from "./stock.js";
