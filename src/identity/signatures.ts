// Checks that a message was signed by a given wallet account.
// This is separate from wallets.ts, which browsers load too, because it needs a WebAssembly library.

import { base58, base64 } from "@scure/base";
import { type RecoveryIdType, recover } from "tiny-secp256k1";
import { fromHex, utf8 } from "../common/index.js";
import type { Identity, IdentityKind } from "./identity.js";
import type { RecoverKey } from "./schemes/scheme.js";
import { attempt, schemes } from "./wallets.js";

// Uses libsecp256k1 as WebAssembly. In plain JavaScript, key recovery would take half of the time that the main thread
// spends on a credential.
const recoverKey: RecoverKey = (digest, rs, recovery, compressed) =>
  recover(digest, rs, recovery as RecoveryIdType, compressed) ?? new Uint8Array();

function signatureBytes(kind: IdentityKind, text: string): Uint8Array {
  const isHex = /^(0x)?[0-9a-f]{128,}$/i.test(text);
  if (isHex) return fromHex(text, "The signature");
  return (kind === "bitcoin" ? base64 : base58).decode(text);
}

export function isSignedBy(
  { kind, payload }: Identity,
  message: Uint8Array | string,
  signature: Uint8Array | string,
): boolean {
  const signed = typeof message === "string" ? utf8(message) : message;
  const bytes = typeof signature === "string" ? attempt(() => signatureBytes(kind, signature.trim())) : signature;
  return (
    bytes !== undefined &&
    (schemes[kind] ?? []).some((scheme) => attempt(() => scheme.verify(payload, signed, bytes, recoverKey)))
  );
}
