// Sets Hardhat's defaults for assertions: a compiler that needs no download, and room for large contracts.

import { createRequire } from "node:module";
import { join } from "node:path";
import {
  TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD,
  TASK_COMPILE_SOLIDITY_LOG_COMPILATION_ERRORS,
} from "hardhat/builtin-tasks/task-names.js";
import { extendConfig, subtask } from "hardhat/config.js";
import { compilerSettings, type SolcMessage, type SolcOutput } from "../solidity/index.js";

interface NpmSolc {
  version: string;
  compilerPath: string;
}

function solcFrom(file: string): NpmSolc | undefined {
  const require = createRequire(file);
  try {
    return { version: require("solc/package.json").version, compilerPath: require.resolve("solc/soljson.js") };
  } catch {
    return undefined;
  }
}

const ours = solcFrom(import.meta.url) as NpmSolc;

extendConfig((config, user) => {
  if (user.solidity === undefined) {
    const [{ settings } = { settings: {} }] = config.solidity.compilers;
    config.solidity.compilers = [{ version: ours.version, settings: { ...settings, ...compilerSettings } }];
  }
  // Assertions are often past mainnet's limits on size, and past the gas cap of forks after Cancun.
  const large = {
    hardfork: "cancun",
    gas: 100_000_000,
    blockGasLimit: 1_000_000_000,
    allowUnlimitedContractSize: true,
  };
  const chosen = user.networks?.hardhat ?? {};
  const gas = Math.min(large.gas, chosen.blockGasLimit ?? large.gas);
  Object.assign(
    config.networks.hardhat,
    Object.fromEntries(Object.entries({ ...large, gas }).filter(([name]) => !(name in chosen))),
  );
});

// Avoids Hardhat's compiler download when Assay's solc package, or the project's own, has the wanted version.
subtask(
  TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD,
  async ({ solcVersion }: { solcVersion: string }, { config }, runSuper) => {
    const solc = [ours, solcFrom(join(config.paths.root, "package.json"))].find(
      (each) => each?.version === solcVersion,
    );
    return solc ? { ...solc, isSolcJs: true, longVersion: solc.version } : runSuper();
  },
);

/**
 * solc warns that `error` will become a keyword. The warning is hidden for `Logging.error`, because existing contracts
 * call that function and their authors cannot rename it.
 */
function isAboutLoggingError({ severity, message, sourceLocation }: SolcMessage): boolean {
  const isOurs = sourceLocation?.file === "assay-vc/contracts/libraries/Logging.sol";
  return isOurs && severity === "warning" && message.includes('"error"') && message.includes("keyword");
}

subtask(TASK_COMPILE_SOLIDITY_LOG_COMPILATION_ERRORS, (args: { output?: SolcOutput }, _, runSuper) => {
  const errors = args.output?.errors?.filter((message) => !isAboutLoggingError(message));
  return runSuper({ ...args, output: { ...args.output, errors } });
});
