// Signs a status list for publication, as a Bitstring Status List credential or a Token Status List JWT.

import { isoTime } from "../../common/index.js";
import { V2_CONTEXT } from "../formats/w3c.js";
import type { Issuer } from "../issuer.js";
import { addProof } from "../proofs/data-integrity.js";
import { signJws } from "../proofs/jws.js";
import { encodeList, type ListKind } from "./bits.js";

/** How long a cache may keep a list, and so how late a verifier behind one may learn of a revocation. */
export const LIST_CACHE_SECONDS = 60;

/** Kept short, because an old list can be passed off as the current one until it expires. */
const LIST_VALID_SECONDS = 3600;

/** `url` is where the list is served. The same arguments always give the same bytes. */
export async function signStatusList(
  kind: ListKind,
  url: string,
  bits: Uint8Array,
  issuer: Issuer,
  from: number,
): Promise<string> {
  const encodedList = await encodeList(kind, bits);
  const until = from + LIST_VALID_SECONDS;
  if (kind === "token") {
    const payload = {
      iss: issuer.did,
      sub: url,
      iat: from,
      exp: until,
      ttl: LIST_CACHE_SECONDS,
      status_list: { bits: 1, lst: encodedList },
    };
    return signJws("statuslist+jwt", payload, issuer);
  }
  const credential = {
    "@context": [V2_CONTEXT],
    id: url,
    type: ["VerifiableCredential", "BitstringStatusListCredential"],
    issuer: issuer.did,
    validFrom: isoTime(from),
    validUntil: isoTime(until),
    credentialSubject: { id: `${url}#list`, type: "BitstringStatusList", statusPurpose: "revocation", encodedList },
  };
  return JSON.stringify(addProof(credential, issuer, from));
}
