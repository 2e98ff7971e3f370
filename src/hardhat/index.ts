// The entry point `assay-vc/hardhat`, a Hardhat 2 plugin that adds `hre.assay` and the `assay:` tasks.
// CommonJS projects load this file through require(esm), so nothing that it imports may use a top-level await.

import { extendEnvironment } from "hardhat/config.js";
import { loadPrecompiles, loadRun } from "./lazy.js";
import "./config.js";
import "./network.js";
import "./tasks.js";
import type { AssayConfig, HardhatAssay } from "./types.js";

export type { Mock, MockReply, MockRequest } from "../net/stand-ins/index.js";
export type { AssayRun, RunOptions } from "./types.js";

declare module "hardhat/types/config.js" {
  interface HardhatUserConfig {
    /**
     * The settings of Assay's plugin.
     *
     * @example
     * ```ts
     * import "assay-vc/hardhat";
     * import type { HardhatUserConfig } from "hardhat/config.js";
     *
     * // Tests can then call `execute` on Hardhat Network, with mocks from `hre.assay.mock`.
     * export default { assay: { precompiles: true } } satisfies HardhatUserConfig;
     * ```
     */
    assay?: AssayConfig;
  }
}

declare module "hardhat/types/runtime.js" {
  interface HardhatRuntimeEnvironment {
    /**
     * Runs and tests assertions, with their HTTP calls mocked.
     *
     * @example
     * ```ts
     * import "assay-vc/hardhat";
     * import hre from "hardhat";
     *
     * const { outcome } = await hre.assay.run("A1", { identities: [address, "github:example"] });
     * console.log(outcome.value); // true
     * ```
     */
    assay: HardhatAssay;
  }
}

extendEnvironment((hre) => {
  hre.assay = {
    run: async (name, options) => (await loadRun()).run(hre, name, options),
    checkSchema: async (schema, credential) => (await loadRun()).checkSchema(hre, schema, credential),
    mock: async (http) => (await loadPrecompiles()).setMocks(hre, http),
  };
});
