// Runs `assay list` and `assay retire`, which show a worker's assertions and stop one from issuing.

import { signatureOf } from "../../common/index.js";
import { ownAssertionIdOf } from "../assertion-names.js";
import { clientOf } from "../client.js";
import type { WorkerFlags } from "../options.js";
import { print, printJson, printRows } from "../output.js";

export async function list(flags: WorkerFlags & { json?: boolean }): Promise<void> {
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
}

export async function retire(typed: string, flags: WorkerFlags): Promise<void> {
  const client = clientOf(flags);
  print((await client.retire(await ownAssertionIdOf(typed, client))).id);
}
