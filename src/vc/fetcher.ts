import type { SchemaCheck } from "./schema/compile.js";

/** What Node and browsers do in their own ways. */
export interface Platform {
  fetch: Fetcher;
  /** Throws unless the attestation proves the wanted TEE, and binds the keys in the worker's `info`. */
  checkTee?(info: object, attestation: object): Promise<void>;
  /** Compiles a schema, giving up on a hostile one where the platform can. */
  timeBoxed(compile: () => SchemaCheck): SchemaCheck;
  /** On a worker: counts memory that a check takes, or with a negative number gives back. */
  hold?(bytes: number): void;
  /** On a worker: what a report may say of an error. Elsewhere it gives the error's own words. */
  explain?(error: unknown): string;
}

/** The most that a verifier reads from any one URL. */
export const MAX_FETCH_BYTES = 1024 * 1024;
export const FETCH_MS = 10_000;

/**
 * A verifier's only way out. Resolves to the body of a 200 reply, and otherwise rejects. A URL that the user
 * `typed` may be private; one that was read from a credential may not. With a `body`, it is a JSON POST.
 */
export type Fetcher = (url: string, options?: { typed?: boolean; body?: string; accept?: string }) => Promise<string>;
