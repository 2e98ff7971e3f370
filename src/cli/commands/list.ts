// Declares `assay list` and `assay retire`.

import type { Command } from "commander";
import { examples, withToken } from "../options.js";
import { actions } from "./lazy.js";

export function addListAndRetire(program: Command): void {
  withToken(program.command("list"))
    .summary("list a worker's assertions")
    .description("Lists the assertions that can be requested. With a token, it lists retired ones too.")
    .option("--json", "print them as JSON")
    .addHelpText("after", examples("assay list --url http://127.0.0.1:2000"))
    .action(actions.list);

  withToken(program.command("retire"))
    .summary("stop an assertion from issuing")
    .description("Stops an assertion from issuing, for good, and drops its secrets. Its id is never used again.")
    .argument("<id>", "the assertion's id, or its name")
    .addHelpText("after", examples("assay retire 4431df14713fe74b7ab298cdbb50c1ca18f7982f --token $ASSAY_TOKEN"))
    .action(actions.retire);
}
