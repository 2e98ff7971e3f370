import { fromHex } from "../common/bytes.js";
import { AssayError, quoted } from "../common/errors.js";
import { isObject } from "../common/json.js";
import { rpcRequest, rpcResult, rpcUrl } from "../common/rpc-reply.js";
import { didKeyOf } from "../identity/did-key.js";
import type { Fetcher } from "./fetcher.js";
import { invalid } from "./reading.js";

export interface Trusted {
  entry: string;
  /** Set where the entry is the issuer's own worker. */
  workerUrl?: string;
}

const HEX_KEY = /^(?:did:litentry:substrate:)?((?:0x)?[0-9a-f]{64})$/i;

async function trustedDid(entry: string, fetch: Fetcher): Promise<unknown> {
  const key = HEX_KEY.exec(entry)?.[1];
  if (key) return didKeyOf(fromHex(key, "The key"));
  if (/^did:(key|jwk|web):/.test(entry)) return entry.replace(/#.*/, "");
  if (!/^https?:\/\//i.test(entry)) {
    throw new AssayError("invalid_input", `${quoted(entry)} is not a DID, an Ed25519 key in hex, or a worker's URL.`);
  }
  const url = rpcUrl(entry);
  const info = rpcResult(await fetch(url, { body: rpcRequest("info", {}) }), url);
  return isObject(info) && info.id;
}

/** Resolves to the entry that vouches for `signer`. One entry that cannot be read does not spoil another. */
export async function findTrust(signer: string, entries: readonly string[], fetch: Fetcher): Promise<Trusted> {
  const problems: string[] = [];
  for (const entry of entries) {
    try {
      if ((await trustedDid(entry.trim(), fetch)) === signer)
        return { entry, ...(/^https?:/i.test(entry) && { workerUrl: entry }) };
    } catch (error) {
      problems.push((error as Error).message);
    }
  }
  throw invalid([`It was signed by ${signer}, which is not trusted.`, ...problems].join(" "));
}
