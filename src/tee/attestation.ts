// Defines a worker's attestation, and the report data that binds the worker's public keys to a TEE quote.

import { sha512 } from "@noble/hashes/sha2.js";
import { concatBytes } from "@noble/hashes/utils.js";
import { AssayError, utf8 } from "../common/index.js";

/** A worker's public keys, 32 bytes each. */
export interface BoundKeys {
  /** Ed25519: signs credentials. */
  issuer: Uint8Array;
  /** X25519: secrets are encrypted to it. */
  encryption: Uint8Array;
}

export interface Attestation {
  /** An Intel TDX quote, in hex. */
  quote: string;
  /** dstack's event log, as JSON. */
  eventLog?: string;
}

const KEY_BYTES = 32;

/** Hashes `keys` into the 64 bytes of report data that a quote must carry to vouch for them. */
export function reportDataFor({ issuer, encryption }: BoundKeys): Uint8Array {
  if (issuer.length !== KEY_BYTES || encryption.length !== KEY_BYTES) {
    throw new AssayError("invalid_input", `The issuer key and the encryption key must be ${KEY_BYTES} bytes each.`);
  }
  return sha512(concatBytes(utf8("assay keys v1"), issuer, encryption));
}

export function attestationFailed(why: string): AssayError {
  return new AssayError("attestation_failed", `The attestation is refused: ${why.replace(/\.$/, "")}.`);
}
