import { backUp, liveIn, makeDataDir, restore as restoreStore, storeLocation } from "../../store/index.js";
import type { StoreFlags } from "../options.js";
import { print, tell } from "../output.js";

function tellRows(heading: string, rows: object[]): void {
  if (rows.length > 0) tell([heading, ...rows.map((row) => `  ${Object.values(row).join("\t")}`)].join("\n"));
}

export async function backup(file: string, flags: StoreFlags): Promise<void> {
  tell(
    `Copied ${await backUp(storeLocation(flags), file)} rows. It is of no use without the root key, which you must keep apart.`,
  );
  print(file);
}

export async function restore(file: string, flags: StoreFlags): Promise<void> {
  if (!flags.databaseUrl) makeDataDir(flags.data);
  tell(
    `Restored ${await restoreStore(file, storeLocation(flags))} rows. Start the worker with its old root.key, or with ASSAY_ROOT_KEY.`,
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
  tell("Credentials issued after the backup no longer verify. Revoke again any older one that was revoked after it.");
}
