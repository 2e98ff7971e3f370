// From source, an artifact or a stock name to a contract that can run.
export { compileSource } from "./compile.js";
export type { Contract } from "./contract.js";
export type { Diagnostic } from "./diagnostics.js";
export { explainRevert } from "./explain.js";
export { loadContract } from "./load.js";
export { compilerSettings, type SolcMessage, type SolcOutput } from "./solc.js";
export { findStock, stockContracts } from "./stock.js";
