import type { Command } from "commander";
import { AssayError } from "../../common/errors.js";
import { clientOf, parseCredentials, readCredentials } from "../inputs.js";
import { examples, type WorkerFlags, withToken } from "../options.js";
import { print } from "../output.js";

const ID = /^(urn:uuid:\S+|0x[\da-f]{64})$/i;
const JWT = /^eyJ[\w-]+\.eyJ[\w-]+\./;

export async function idsOf(argument: string): Promise<string[]> {
  if (ID.test(argument)) return [argument];
  const credentials = await (JWT.test(argument) ? parseCredentials(argument, "The JWT") : readCredentials([argument]));
  return credentials.map(([name, { id }]) => {
    if (!id) throw new AssayError("invalid_input", `${name} has no id to revoke it by.`);
    return id;
  });
}

export function addRevoke(program: Command): void {
  withToken(program.command("revoke"))
    .summary("revoke a credential, or all of an assertion's")
    .description("Revokes credentials for good, and prints how many. Retire an assertion first, or it goes on issuing.")
    .argument("[credential]", "its id; a JWT; or a file, or - for standard input, with one credential a line")
    .option("--assertion <id>", "revoke all that this assertion has issued")
    .addHelpText("after", examples("assay revoke urn:uuid:6c0a7f0e-4c1b-4a53-9d5e-0b1f6f1c2a3d --token $ASSAY_TOKEN"))
    .action(async (credential: string | undefined, flags: WorkerFlags & { assertion?: string }, command: Command) => {
      if (!credential === !flags.assertion) command.error("error: give either a credential or --assertion");
      const targets = credential ? (await idsOf(credential)).map((id) => ({ id })) : [{ assertion: flags.assertion }];
      const client = await clientOf(flags);
      let revoked = 0;
      for (const target of targets) revoked += (await client.call("revoke", target)).revoked;
      print(String(revoked));
    });
}
