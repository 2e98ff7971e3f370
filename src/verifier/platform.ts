// Declares what the verifier needs from the place where it runs: Node, a browser or a worker.

import type { CheckContext, Fetcher, SchemaCheck } from "../vc/index.js";

export interface Platform {
  fetch: Fetcher;
  /** Throws unless the attestation proves the wanted TEE, and binds the keys in the worker's `info`. */
  checkTee?(info: object, attestation: object): Promise<void>;
  /** Runs a schema's compilation, under a time limit if the platform has one, since the schema may be hostile. */
  timeBoxed(compile: () => SchemaCheck): SchemaCheck;
  hold?: CheckContext["hold"];
  /** Words an error for the report. A worker uses this to hide internal errors; the default is the error's message. */
  explain?(error: unknown): string;
}
