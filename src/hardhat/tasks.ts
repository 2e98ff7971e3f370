// Defines the tasks `assay:run` and `assay:deploy`, which compile the project and then call Assay's command line.

import { task } from "hardhat/config.js";
import { HardhatPluginError } from "hardhat/plugins.js";
import type { ConfigurableTaskDefinition, HardhatRuntimeEnvironment } from "hardhat/types/index.js";
import { asAssayError, messageOf } from "../common/index.js";
import { contractSpec } from "./artifacts.js";
import { loadCli } from "./lazy.js";

type Args = Record<string, string | boolean | undefined>;

// Hardhat takes each flag once, so a list is one value, with commas between.
const LISTS = ["identity", "allowHost", "route"];

function flagsOf(args: Args): string[] {
  return Object.entries(args).flatMap(([name, value]) => {
    const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    if (typeof value !== "string") return value ? flag : [];
    return (LISTS.includes(name) ? value.split(",") : [value]).map((each) => `${flag}=${each}`);
  });
}

async function forward(
  command: string,
  { contract, ...args }: Args,
  hre: HardhatRuntimeEnvironment,
  more: string[] = [],
): Promise<void> {
  await hre.run("compile", { quiet: true });
  const { createProgram } = await loadCli();
  const words = [command, await contractSpec(hre, String(contract)), ...flagsOf(args), ...more];
  await createProgram()
    .parseAsync(words, { from: "user" })
    .catch((thrown) => {
      throw new HardhatPluginError("assay-vc", `error[${asAssayError(thrown).code}]: ${messageOf(thrown)}`, thrown);
    });
}

function contractTask(name: string, description: string): ConfigurableTaskDefinition {
  return task(name, description)
    .addPositionalParam("contract", "The contract's name")
    .addOptionalParam("secret", "The contract's one secret")
    .addOptionalParam("secretsFile", "Secrets as a JSON array, one a line, or a .env file")
    .addOptionalParam("schema", "A JSON Schema that the credential must meet")
    .addFlag("tolerateFailures", "Sign even if a provider fails");
}

contractTask("assay:run", "Runs an assertion against real providers, and prints its credential")
  .addOptionalVariadicPositionalParam("values", "Its parameters, each as <type>:<value> or a string", [])
  .addParam("identity", "DIDs or addresses, with commas between; the first is the subject")
  .addOptionalParam("param", "Its one parameter")
  .addOptionalParam("params", "Its parameters, ABI-encoded")
  .addOptionalParam("record", "A file to write the run's HTTP to")
  .addOptionalParam("replay", "A recording to answer HTTP from")
  .addOptionalParam("allowHost", "Private addresses that may be reached")
  .addOptionalParam("route", "<from URL>=<to URL>, with commas between")
  .addFlag("logs", "Show HTTP calls and log lines")
  .setAction(({ values, ...args }, hre) =>
    forward(
      "run",
      args,
      hre,
      values.map((value: string) => `--param=${value}`),
    ),
  );

contractTask("assay:deploy", "Deploys an assertion to a worker, and prints its id")
  .addOptionalParam("url", "The worker, unless ASSAY_URL is set")
  .addOptionalParam("token", "An operator's token, unless ASSAY_TOKEN is set")
  .addOptionalParam("id", "The id to give it, 40 hex digits")
  .setAction((args, hre) => forward("deploy", args, hre));
