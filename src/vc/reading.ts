import { AssayError } from "../common/errors.js";
import type { JsonObject } from "../common/json.js";
import type { Clause } from "../common/outcome.js";

/** What an assertion said about its subject. A valid credential may well have `value: false`. */
export interface Claim {
  type: string;
  description?: string;
  assertions: Clause[];
  value: boolean;
}

/** What a credential says, in the same shape for every format. Parsing alone proves none of it. */
export interface ParsedVc {
  format: "litentry";
  id?: string;
  issuer: string;
  /** The account that the claim is about. */
  subject?: string;
  claim?: Claim;
  validFrom?: string;
  validUntil?: string;
  schemaId?: string;
  /** The credential's own JSON. */
  document: JsonObject;
}

/** A parsed credential, with the checks that only its format can make. */
export interface Reading {
  credential: ParsedVc;
  /** The worker that it says it came from. */
  workerUrl?: string;
  /** Resolves to the DID whose key signed, which is what trust is judged by. */
  checkSignature(): Promise<string>;
}

export function invalid(message: string): AssayError {
  return new AssayError("invalid_credential", message);
}

export function ensure(condition: unknown, message: string): asserts condition {
  if (!condition) throw invalid(message);
}
