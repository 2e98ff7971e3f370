// Finds the holder that a JWT is bound to, and checks whether two DIDs name the same holder.

import { isObject } from "../common/index.js";
import { ensure } from "./ensure.js";
import { didOf, resolveKeys } from "./proofs/did.js";
import { encodePart } from "./proofs/jws.js";

/** The DID of the key that a JWT's `cnf` names: https://www.rfc-editor.org/rfc/rfc7800 */
export function confirmedHolder(cnf: unknown): string | undefined {
  if (cnf === undefined) return undefined;
  ensure(isObject(cnf) && (isObject(cnf.jwk) || typeof cnf.kid === "string"), "Its cnf has neither a jwk nor a kid.");
  return isObject(cnf.jwk) ? `did:jwk:${encodePart(cnf.jwk)}` : didOf(String(cnf.kid));
}

/**
 * Reduces a did:key or did:jwk to its key, since one key has many such DIDs. A did:web is left as a name, because its
 * document could list anyone's key.
 */
async function comparableForm(did: string): Promise<string> {
  if (!/^did:(key|jwk):/.test(did)) return did;
  const [{ kty, crv, x, y, n, e } = {}] = await resolveKeys(did, "authentication", () => Promise.reject());
  return JSON.stringify([kty, crv, x, y, n, e]);
}

export async function isSameHolder(one: string, other: string): Promise<boolean> {
  return one === other || (await comparableForm(one)) === (await comparableForm(other));
}
