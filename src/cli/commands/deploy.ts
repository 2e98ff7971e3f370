import type { Command } from "commander";
import { clientOf, schemaOf, secretsOf } from "../inputs.js";
import { type ContractFlags, examples, type WorkerFlags, withContract, withToken } from "../options.js";
import { print } from "../output.js";

interface Flags extends ContractFlags, WorkerFlags {
  id?: string;
  allowTranscripts?: boolean;
}

export function addDeploy(program: Command): void {
  const command = program
    .command("deploy")
    .summary("deploy a contract to a worker, and print its id")
    .description("Deploys a contract to a worker, and prints its id. Secrets are encrypted before they are sent.")
    .option("--id <hex>", "the id to give it, 40 hex digits; random unless given")
    .option("--allow-transcripts", "let subjects have the code and the providers' answers, to replay a run")
    .addHelpText("after", examples("assay deploy Member.sol --secrets-file .env --token $ASSAY_TOKEN"))
    .action(deploy);
  withToken(withContract(command));
}

async function deploy(spec: string, flags: Flags): Promise<void> {
  const { loadContract } = await import("../../solidity/index.js");
  const client = await clientOf(flags);
  const secrets = secretsOf(flags);
  const contract = await loadContract(spec);
  const { name, bytecode, abi, params } = contract;
  const schema = schemaOf(flags) ?? contract.schema;
  const { id, tolerateFailures, allowTranscripts, lifetime: lifetimeSeconds } = flags;
  print(
    (
      await client.deploy({
        id,
        name,
        bytecode,
        abi,
        params,
        schema,
        secrets,
        tolerateFailures,
        allowTranscripts,
        lifetimeSeconds,
      })
    ).id,
  );
}
