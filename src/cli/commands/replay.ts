// Declares the arguments, flags and help of `assay replay`.

import type { Command } from "commander";
import { examples, limitOption } from "../options.js";
import { actions } from "./lazy.js";

export function addReplay(program: Command): void {
  program
    .command("replay")
    .summary("run a credential's contract again, offline, from its transcript")
    .description(
      "Shows that the credential's code, on the transcript's answers, gives its claim. It cannot show that the answers were true.",
    )
    .argument("<credential>", "the credential's file, or - for standard input")
    .argument("<transcript>", "its transcript's file")
    .option("--contract <contract>", "also show that the code is this source, artifact or stock assertion")
    .addOption(limitOption())
    .addHelpText("after", examples("assay replay credential.json transcript.json --contract TokenHoldingAmount"))
    .action(actions.replay);
}
