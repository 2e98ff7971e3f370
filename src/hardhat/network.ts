import { extendConfig, extendProvider } from "hardhat/config.js";
import type { AssayConfig } from "./types.js";

extendConfig((config, user) => {
  Object.assign(config, { assay: user.assay ?? {} });
});

extendProvider(async (provider, config, network) => {
  const { precompiles } = Reflect.get(config, "assay") as AssayConfig;
  return precompiles && network === "hardhat" ? (await import("./precompiles.js")).withPrecompiles(provider) : provider;
});
