import { TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD } from "hardhat/builtin-tasks/task-names.js";
import { type HardhatUserConfig, subtask } from "hardhat/config.js";
import { compilerSettings } from "./dist/solidity/solc.js";

const { version } = require("solc/package.json");

// Hardhat would download a compiler. The one from npm is here already.
subtask(TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD, async ({ solcVersion }, _hre, runSuper) => {
  if (solcVersion !== version) return runSuper();
  return { compilerPath: require.resolve("solc/soljson.js"), isSolcJs: true, version, longVersion: version };
});

const config: HardhatUserConfig = { solidity: { version, settings: compilerSettings } };

export default config;
