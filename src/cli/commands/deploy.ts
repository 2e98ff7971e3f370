import type { Command } from "commander";
import type { AssayClient } from "../../client/client.js";
import { clientOf, ownAssertionIdOf, schemaOf, secretsOf, teeOptionsOf } from "../inputs.js";
import {
  type ContractFlags,
  examples,
  type NetFlags,
  netOptions,
  type TeeFlags,
  type WorkerFlags,
  withContract,
  withNet,
  withSecrets,
  withTee,
  withToken,
} from "../options.js";
import { print, tellWarnings } from "../output.js";

interface Flags extends ContractFlags, WorkerFlags, TeeFlags, NetFlags {
  id?: string;
  allowTranscripts?: boolean;
}

export function addDeploy(program: Command): void {
  const sendingSecrets = (name: string): Command => withNet(withTee(withToken(program.command(name))));
  withContract(sendingSecrets("deploy"))
    .summary("deploy a contract to a worker, and print its id")
    .description("Deploys a contract to a worker, and prints its id. Secrets are encrypted before they are sent.")
    .option("--id <hex>", "the id to give it, 40 hex digits; random unless given")
    .option("--allow-transcripts", "let subjects have the code and the providers' answers, to replay a run")
    .addHelpText("after", examples("assay deploy Member.sol --secrets-file .env --token $ASSAY_TOKEN"))
    .action(deploy);

  withSecrets(sendingSecrets("rotate"))
    .summary("replace an assertion's secrets")
    .description("Replaces all of an assertion's secrets. Its id stays.")
    .argument("<id>", "the assertion's id, or its name")
    .addHelpText("after", examples("assay rotate $ID --secrets-file .env"))
    .action(async (id: string, flags: Flags, command: Command) => {
      const secrets = secretsOf(flags);
      if (secrets.length === 0) command.error("error: give the new secrets, by --secret or --secrets-file");
      const client = await checkedClient(flags);
      print((await client.rotateSecrets(await ownAssertionIdOf(id, client), secrets)).id);
    });
}

/** The client keeps the keys that were checked here, and encrypts to no others. */
async function checkedClient(flags: Flags): Promise<AssayClient> {
  const client = await clientOf(flags);
  const tee = teeOptionsOf(flags);
  if (tee.requireTee === undefined) return client;
  const { checkWorker } = await import("../../tee/check-worker.js");
  await checkWorker(await client.info(), await client.call("attestation", {}), {
    ...tee,
    requireTee: tee.requireTee,
    ...netOptions(flags),
  });
  return client;
}

async function deploy(spec: string, flags: Flags): Promise<void> {
  const { loadContract } = await import("../../solidity/index.js");
  const secrets = secretsOf(flags);
  const contract = await loadContract(spec);
  tellWarnings(contract);
  const { name, bytecode, abi, params } = contract;
  const schema = schemaOf(flags) ?? contract.schema;
  const { id, tolerateFailures, allowTranscripts, lifetime: lifetimeSeconds } = flags;
  const client = await checkedClient(flags);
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
