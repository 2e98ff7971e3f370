import { existsSync } from "node:fs";
import type { Command } from "commander";
import { clientOf, readInput } from "../inputs.js";
import { examples, type WorkerFlags, withToken } from "../options.js";
import { print } from "../output.js";

export function addRevoke(program: Command): void {
  withToken(program.command("revoke"))
    .summary("revoke a credential, or all of an assertion's")
    .description("Revokes credentials for good, and prints how many. Retire an assertion first, or it goes on issuing.")
    .argument("[credential]", "its id, or its file")
    .option("--assertion <id>", "revoke all that this assertion has issued")
    .addHelpText("after", examples("assay revoke urn:uuid:6c0a7f0e-4c1b-4a53-9d5e-0b1f6f1c2a3d --token $ASSAY_TOKEN"))
    .action(async (credential: string | undefined, flags: WorkerFlags & { assertion?: string }, command: Command) => {
      if (!credential === !flags.assertion) command.error("error: give either a credential or --assertion");
      const isFile = credential !== undefined && existsSync(credential);
      const id = isFile
        ? (await import("../../vc/parse.js")).parseVc(await readInput(credential, "the credential")).id
        : credential;
      print(String((await (await clientOf(flags)).call("revoke", { id, assertion: flags.assertion })).revoked));
    });
}
