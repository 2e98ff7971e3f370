// Answers Litentry's read-only queries (getters): a signer's nonce, an identity graph, and a graph's hash.

import { Bytes, Option, u32 } from "scale-ts";
import { AssayError } from "../common/index.js";
import type { Worker } from "../worker/index.js";
import { graphOf } from "../worker/index.js";
import { encodeGraph } from "./replies.js";
import { Getter, identityOf, type WireIdentity } from "./requests.js";
import { decode } from "./scale.js";
import { GETTER_PREFIX, getterDigest, hashOf, isDigestSigned } from "./signing.js";

export async function nonceOf({ store }: Pick<Worker, "store">, signer: WireIdentity): Promise<Uint8Array> {
  return u32.enc(await store.counters.current(identityOf(signer).did));
}

/** Takes an encoded Getter, and gives its encoded answer in an Option. */
export async function executeGetter(worker: Pick<Worker, "store">, getter: Uint8Array): Promise<Uint8Array> {
  return Option(Bytes()).enc(await answer(worker, getter));
}

async function answer(worker: Pick<Worker, "store">, getter: Uint8Array): Promise<Uint8Array | undefined> {
  const { tag, value } = decode(Getter, getter, "The getter");
  if (tag === "trusted") {
    const owner = value.getter.value;
    if (!isDigestSigned(owner, GETTER_PREFIX, getterDigest(owner), value.signature.value)) {
      throw new AssayError("unauthorized", "The getter is not signed by the graph's owner.");
    }
    return encodeGraph(await graphOf(worker, identityOf(owner)));
  }
  if (value.tag === "nonce") return nonceOf(worker, value.value);
  const entries = await graphOf(worker, identityOf(value.value));
  return entries.length > 0 ? hashOf(encodeGraph(entries)) : undefined;
}
