import type { JWK } from "jose";
import type { Outcome } from "../common/index.js";

/** What ties a credential to the run that made it. */
export interface Evidence {
  assertionId: string;
  /** Keccak-256 of the creation code. */
  codeHash: string;
  /** SHA-256 of the run's transcript, which holds a salt. */
  transcriptDigest: string;
}

/** Everything that a credential in a standard format says. Times are in seconds. */
export interface Statement {
  id: string;
  /** The account that was assessed. */
  subject: string;
  outcome: Outcome;
  validFrom: number;
  validUntil: number;
  evidence: Evidence;
  /** Its place in a status list. `url` has `/bitstring` and `/token` under it. */
  status?: { url: string; index: number };
  /** Whose key may present it. */
  holder?: { did: string; jwk: JWK; kid?: string };
}
