import type { AssayError } from "../common/errors.js";
import type { HttpRequest, HttpResult } from "../common/http.js";
import type { Limits } from "../common/limits.js";
import type { LogLine } from "../common/outcome.js";
import type { SecretMask } from "../common/secret-mask.js";
import type { Documents } from "./documents.js";

/** What a run can ask of the world outside its thread. */
export interface Services {
  /** Sends the calls together, and answers in order. */
  http(requests: HttpRequest[]): Promise<HttpResult[]>;
}

/** A precompile's only way out. One host serves one run. */
export interface Host {
  readonly limits: Limits;
  readonly tolerateFailures: boolean;
  readonly services: Services;
  readonly documents: Documents;
  readonly secrets: SecretMask;
  log(level: LogLine["level"], text: string): void;
  /** The contract carries on, but whatever it returns, the run ends in the first error given here. */
  refuse(error: AssayError): void;
}
