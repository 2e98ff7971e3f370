// What a verifier needs of the place where it runs: Node, a browser or a worker.
import type { CheckContext, Fetcher, SchemaCheck } from "../vc/index.js";

export interface Platform {
  fetch: Fetcher;
  /** Throws unless the attestation proves the wanted TEE, and binds the keys in the worker's `info`. */
  checkTee?(info: object, attestation: object): Promise<void>;
  /** Compiles a schema, giving up on a hostile one where the platform can. */
  timeBoxed(compile: () => SchemaCheck): SchemaCheck;
  hold?: CheckContext["hold"];
  /** On a worker: what a report may say of an error. Elsewhere it gives the error's own words. */
  explain?(error: unknown): string;
}
