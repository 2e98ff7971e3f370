import type { Command } from "commander";
import type { AssayClient } from "../../client/client.js";
import { AssayError } from "../../common/errors.js";
import { assertionIdOf, clientOf, parseCredentials, readCredentials } from "../inputs.js";
import { examples, type WorkerFlags, withToken } from "../options.js";
import { print } from "../output.js";

const ID = /^(urn:uuid:\S+|0x[\da-f]{64})$/i;
const JWT = /^eyJ[\w-]+\.eyJ[\w-]+\./;

/** Each credential's id, and its text if that was given. */
export async function credentialsIn(argument: string): Promise<{ id: string; text?: string }[]> {
  if (ID.test(argument)) return [{ id: argument }];
  const credentials = await (JWT.test(argument) ? parseCredentials(argument, "The JWT") : readCredentials([argument]));
  return credentials.map(([name, { id }, text]) => {
    if (!id) throw new AssayError("invalid_input", `${name} has no id to revoke it by.`);
    return { id, text };
  });
}

/** The credential itself is sent only to a store that has lost its id. */
async function revokeOne(client: AssayClient, { id, text }: { id: string; text?: string }): Promise<number> {
  const { revoked } = await client.revoke({ id }).catch((error: AssayError) => {
    if (error.code !== "not_found") throw error;
    if (text !== undefined) return client.revoke({ credential: text });
    throw new AssayError("not_found", `${error.message} If a restore has lost it, give the credential itself.`);
  });
  return revoked;
}

export function addRevoke(program: Command): void {
  withToken(program.command("revoke"))
    .summary("revoke a credential, or all of an assertion's")
    .description("Revokes credentials for good, and prints how many. Retire an assertion first, or it goes on issuing.")
    .argument("[credential]", "its id; a JWT; or a file, or - for standard input, with one credential a line")
    .option("--assertion <id>", "revoke all that the assertion with this id or name has issued")
    .addHelpText("after", examples("assay revoke urn:uuid:6c0a7f0e-4c1b-4a53-9d5e-0b1f6f1c2a3d --token $ASSAY_TOKEN"))
    .action(async (credential: string | undefined, flags: WorkerFlags & { assertion?: string }, command: Command) => {
      if (!credential === !flags.assertion) command.error("error: give either a credential or --assertion");
      const credentials = credential ? await credentialsIn(credential) : [];
      const client = await clientOf(flags);
      let revoked = 0;
      for (const each of credentials) revoked += await revokeOne(client, each);
      // Retired ones count here, since one is retired first and revoked next.
      if (flags.assertion)
        ({ revoked } = await client.revoke({ assertion: await assertionIdOf(flags.assertion, () => client.list()) }));
      print(String(revoked));
    });
}
