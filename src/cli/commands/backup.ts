// Declares the arguments, flags and help of `assay backup` and `assay restore`.

import type { Command } from "commander";
import { examples, withStore } from "../options.js";
import { actions } from "./lazy.js";

export function addBackup(program: Command): void {
  withStore(program.command("backup"))
    .summary("copy a worker's store to a file, while it serves")
    .description(
      "Copies one moment of the store to a file, while workers go on serving. The file does not hold the root key.",
    )
    .argument("<file>", "a file that does not exist yet")
    .addHelpText("after", examples("assay backup assay-2030-01-01.db --data ./worker"))
    .action(actions.backup);

  withStore(program.command("restore"))
    .summary("fill an empty store from a backup")
    .description(
      "Fills an empty store, SQLite or PostgreSQL, from a backup. Then start the worker with the same root key as before.",
    )
    .argument("<file>", "the backup")
    .option(
      "--revocations-from <store>",
      "a newer copy of the store, as a file or a URL: what it has revoked or retired stays so",
    )
    .addHelpText("after", examples("assay restore assay-2030-01-01.db --data ./restored"))
    .action(actions.restore);
}
