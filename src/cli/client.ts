// Makes an `AssayClient`, and the wallet that signs its requests, from a command's flags.

import { AssayClient, type Wallet } from "../client/index.js";
import { AssayError } from "../common/index.js";
import { readText } from "../common/node.js";
import { parseIdentity } from "../identity/index.js";
import { loadWallets } from "./lazy.js";
import type { WorkerFlags } from "./options.js";

export function clientOf({ url, token, workerId }: WorkerFlags): AssayClient {
  return new AssayClient({ url, token, workerId });
}

/** Without a key file the request goes unsigned, which only a `--dev` worker accepts. */
export async function subjectOf(name: string, keyFile: string | undefined): Promise<Wallet | string> {
  const { did } = parseIdentity(name);
  if (keyFile === undefined) return did;
  if (/^(0x)?[0-9a-f]{64}$/i.test(keyFile))
    throw new AssayError("invalid_input", "A key is given by the name of its file, not as it is.");
  const { walletFromKey } = await loadWallets();
  return walletFromKey(readText(keyFile, "the key file"), did);
}
