import type { Command } from "commander";
import { examples, type StoreFlags, withStore } from "../options.js";
import { print, tell } from "../output.js";

function tellRows(heading: string, rows: object[]): void {
  if (rows.length > 0) tell([heading, ...rows.map((row) => `  ${Object.values(row).join("\t")}`)].join("\n"));
}

export function addBackup(program: Command): void {
  withStore(program.command("backup"))
    .summary("copy a worker's store to a file, while it serves")
    .description(
      "Copies one moment of the store to a file, while workers go on serving. The file does not hold the root key.",
    )
    .argument("<file>", "a file that does not exist yet")
    .addHelpText("after", examples("assay backup assay-2030-01-01.db --data ./worker"))
    .action(async (file: string, flags: StoreFlags) => {
      const [{ backUp }, { storeLocation }] = await Promise.all([
        import("../../store/backup.js"),
        import("../../worker/runtime/root-key.js"),
      ]);
      tell(
        `Copied ${await backUp(storeLocation(flags), file)} rows. It is of no use without the root key, which you must keep apart.`,
      );
      print(file);
    });

  withStore(program.command("restore"))
    .summary("fill an empty store from a backup")
    .description(
      "Fills an empty store, SQLite or PostgreSQL, from a backup. Then start the worker with the same root key as before.",
    )
    .argument("<file>", "the backup")
    .addHelpText("after", examples("assay restore assay-2030-01-01.db --data ./restored"))
    .action(async (file: string, flags: StoreFlags) => {
      const [{ liveIn, restore }, { makeDataDir, storeLocation }] = await Promise.all([
        import("../../store/backup.js"),
        import("../../worker/runtime/root-key.js"),
      ]);
      if (!flags.databaseUrl) makeDataDir(flags.data);
      tell(
        `Restored ${await restore(file, storeLocation(flags))} rows. Start the worker with its old root.key, or with ASSAY_ROOT_KEY.`,
      );
      const { tokens, assertions } = await liveIn(file);
      tellRows(
        "These tokens work, even any that was revoked after the backup. Revoke those again (assay org token revoke):",
        tokens,
      );
      tellRows(
        "These assertions issue, even any that was retired after the backup, with the secrets that they had then:",
        assertions,
      );
      tell(
        "Credentials issued after the backup no longer verify. Revoke again any older one that was revoked after it.",
      );
    });
}
