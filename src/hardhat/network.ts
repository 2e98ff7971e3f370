// Adds the precompiles to Hardhat Network when the config has `assay: { precompiles: true }`.

import { extendConfig, extendProvider } from "hardhat/config.js";
import { loadPrecompiles } from "./lazy.js";
import type { AssayConfig } from "./types.js";

extendConfig((config, user) => {
  Object.assign(config, { assay: user.assay ?? {} });
});

extendProvider(async (provider, config, network) => {
  const { precompiles } = Reflect.get(config, "assay") as AssayConfig;
  return precompiles && network === "hardhat" ? (await loadPrecompiles()).withPrecompiles(provider) : provider;
});
