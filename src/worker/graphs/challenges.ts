// Makes and recognises the challenges that an account signs or posts in order to be linked to a graph.
// A challenge is an expiry, a nonce, and a MAC over those and both identities, under a key that only this worker has.
// So nothing is stored until one is used, and posting one in public does not show whose graph it is for.

import { createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import { nowSeconds } from "../../common/index.js";
import type { Identity } from "../../identity/index.js";

export interface Challenge {
  text: string;
  expiresAt: number;
}

const PATTERN = /assay-([0-9a-f]{10})([0-9a-f]{16})([0-9a-f]{32})/g;

function macOf(key: Uint8Array, owner: Identity, account: Identity, head: string): Buffer {
  return createHmac("sha256", key)
    .update(JSON.stringify([owner.did, account.did, head]))
    .digest()
    .subarray(0, 16);
}

export function makeChallenge(key: Uint8Array, owner: Identity, account: Identity, seconds: number): Challenge {
  const expiresAt = nowSeconds() + seconds;
  const head = expiresAt.toString(16).padStart(10, "0") + randomBytes(8).toString("hex");
  return { text: `assay-${head}${macOf(key, owner, account, head).toString("hex")}`, expiresAt };
}

/** The latest challenge anywhere in `text` that this worker made for these two identities. It may have expired. */
export function findChallenge(
  key: Uint8Array,
  owner: Identity,
  account: Identity,
  text: string,
): Challenge | undefined {
  return [...text.toLowerCase().matchAll(PATTERN)]
    .filter(([, expiry = "", nonce, mac = ""]) =>
      timingSafeEqual(Buffer.from(mac, "hex"), macOf(key, owner, account, expiry + nonce)),
    )
    .map(([found, expiry = ""]) => ({ text: found, expiresAt: Number.parseInt(expiry, 16) }))
    .sort((a, b) => b.expiresAt - a.expiresAt)[0];
}
