// Declares and runs `assay list` and `assay retire`, which show a worker's assertions and stop one from issuing.

import type { Command } from "commander";
import { signatureOf } from "../../common/index.js";
import { ownAssertionIdOf } from "../assertion-names.js";
import { clientOf } from "../client.js";
import { examples, type WorkerFlags, withToken } from "../options.js";
import { print, printJson, printRows } from "../output.js";

export function addListAndRetire(program: Command): void {
  withToken(program.command("list"))
    .summary("list a worker's assertions")
    .description("Lists the assertions that can be requested. With a token, it lists retired ones too.")
    .option("--json", "print them as JSON")
    .addHelpText("after", examples("assay list --url http://127.0.0.1:2000"))
    .action(async (flags: WorkerFlags & { json?: boolean }) => {
      const client = clientOf(flags);
      const assertions = await (flags.token ? client.list() : client.call("catalog", {}));
      if (flags.json) return printJson(assertions);
      printRows(
        assertions.map((each) => [
          each.id,
          each.name,
          "retiredAt" in each ? "retired" : "active",
          signatureOf(each.params ?? []),
        ]),
      );
    });

  withToken(program.command("retire"))
    .summary("stop an assertion from issuing")
    .description("Stops an assertion from issuing, for good, and drops its secrets. Its id is never used again.")
    .argument("<id>", "the assertion's id, or its name")
    .addHelpText("after", examples("assay retire 4431df14713fe74b7ab298cdbb50c1ca18f7982f --token $ASSAY_TOKEN"))
    .action(async (typed: string, flags: WorkerFlags) => {
      const client = clientOf(flags);
      print((await client.retire(await ownAssertionIdOf(typed, client))).id);
    });
}
