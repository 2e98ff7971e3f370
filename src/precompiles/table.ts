import type { Precompile } from "./define.js";
import { httpPrecompiles } from "./http.js";
import { jsonPrecompiles } from "./json.js";
import { loggingPrecompiles } from "./logging.js";
import { utilsPrecompiles } from "./utils.js";

/** Every precompile. An address, once released, keeps its meaning. */
export const precompiles: readonly Precompile[] = [
  ...httpPrecompiles,
  ...loggingPrecompiles,
  ...utilsPrecompiles,
  ...jsonPrecompiles,
];
