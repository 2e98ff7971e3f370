// Runs `assay deploy` and `assay rotate`, which send a contract or its secrets to a worker.

import type { Command } from "commander";
import type { AssayClient } from "../../client/index.js";
import { loadContract } from "../../solidity/index.js";
import { ownAssertionIdOf } from "../assertion-names.js";
import { clientOf } from "../client.js";
import { schemaOf, secretsOf, teeOptionsOf } from "../inputs.js";
import { type ContractFlags, type NetFlags, netOptions, type TeeFlags, type WorkerFlags } from "../options.js";
import { print, tellWarnings } from "../output.js";
import { loadTee } from "./lazy.js";

export interface Flags extends ContractFlags, WorkerFlags, TeeFlags, NetFlags {
  id?: string;
  allowTranscripts?: boolean;
}

/**
 * Makes a client, and checks the worker's TEE if `--require-tee` is given. The client caches the worker's keys, so
 * secrets are encrypted only to the key that was checked.
 */
async function checkedClient(flags: Flags): Promise<AssayClient> {
  const client = clientOf(flags);
  const tee = teeOptionsOf(flags);
  if (tee.requireTee === undefined) return client;
  const { checkWorker } = await loadTee();
  await checkWorker(await client.info(), await client.call("attestation", {}), {
    ...tee,
    requireTee: tee.requireTee,
    ...netOptions(flags),
  });
  return client;
}

export async function deploy(spec: string, flags: Flags): Promise<void> {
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

export async function rotate(id: string, flags: Flags, command: Command): Promise<void> {
  const secrets = secretsOf(flags);
  if (secrets.length === 0) command.error("error: give the new secrets, by --secret or --secrets-file");
  const client = await checkedClient(flags);
  print((await client.rotateSecrets(await ownAssertionIdOf(id, client), secrets)).id);
}
