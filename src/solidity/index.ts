export { compileSource } from "./compile.js";
export type { Contract, Param } from "./contract.js";
export type { Diagnostic } from "./diagnostics.js";
export { loadContract } from "./load.js";
export { locate, type SourceLocation, type SourceMap } from "./source-map.js";
export { stockNames } from "./stock.js";
