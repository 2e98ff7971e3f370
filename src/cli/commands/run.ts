import { type Command, Option } from "commander";
import { fromHex } from "../../common/bytes.js";
import { nowSeconds } from "../../common/clock.js";
import { paramsOf, secretsOf } from "../inputs.js";
import {
  type ContractFlags,
  examples,
  limitOption,
  limitsOf,
  listOption,
  type NetFlags,
  netOptions,
  paramOption,
  withContract,
  withNet,
} from "../options.js";
import { printCredential, printLogs, tell } from "../output.js";

interface Flags extends ContractFlags, NetFlags {
  identity: string[];
  param: string[];
  params?: string;
  limit: string[];
  logs?: boolean;
  stats?: boolean;
}

export function addRun(program: Command): void {
  const command = program
    .command("run")
    .summary("compile, run and sign here, with a throwaway key")
    .description("Compiles and runs a contract here. Nobody's ownership is checked, so a throwaway key signs.")
    .addOption(listOption("--identity <did>", "a DID or address; the first is the subject"))
    .addOption(paramOption())
    .addOption(new Option("--params <hex>", "the parameters, ABI-encoded").conflicts("param"))
    .option("--logs", "show the contract's log on stderr")
    .option("--stats", "add a JSON line on stderr: opcodes, gas, httpCalls, ms")
    .addOption(limitOption())
    .addHelpText(
      "after",
      examples("assay run A1 --identity 0x1a642f0e3c3af545e7acbd38b07251b3990914f1 --identity twitter:@example"),
    )
    .action(run);
  withNet(withContract(command));
}

async function run(spec: string, flags: Flags, command: Command): Promise<void> {
  if (flags.identity.length === 0) command.error("error: required option '--identity <did>' not specified");
  const { Engine } = await import("../../engine/engine.js");
  const engine = new Engine({ limits: limitsOf(flags.limit), threads: 1 });
  // The thread starts while this one reads and compiles.
  engine.pool.acquire().catch(() => {});
  const [{ loadContract }, { createNetwork }, { localTarget, runLocally }] = await Promise.all([
    import("../../solidity/index.js"),
    import("../../net/network.js"),
    import("../../worker/local-run.js"),
  ]);
  const network = createNetwork(netOptions(flags));
  try {
    const input = {
      identities: flags.identity,
      params: flags.params === undefined ? await paramsOf(flags.param) : fromHex(flags.params, "--params"),
      transport: network.send,
    };
    const settings = { secrets: secretsOf(flags), tolerateFailures: flags.tolerateFailures };
    const program = await engine.prepare(await loadContract(spec), nowSeconds());
    const result = await runLocally(engine, localTarget(program, settings), input);
    if (flags.logs) printLogs(result.logs);
    if (flags.stats) tell(JSON.stringify(result.stats));
    if (!result.credential) throw result.error;
    printCredential(result.credential);
  } finally {
    await Promise.all([engine.close(), network.close()]);
  }
}
