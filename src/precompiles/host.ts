import type { AssayError, Limits, LogLine, Outcome, SecretMask } from "../common/index.js";
import type { HttpRequest, HttpResult } from "../net/index.js";
import type { Documents } from "./documents.js";
import type { UnseenFailures } from "./unseen-failures.js";

export interface CalleeResult {
  outcome: Outcome;
  gas: number;
}

/** What a run can ask of the world outside its thread. Given the same answers, a run does the same thing. */
export interface Services {
  /** Sends the calls together, and answers in order. */
  http(requests: HttpRequest[]): Promise<HttpResult[]>;
  deriveSecret(salt: Uint8Array): Promise<Uint8Array>;
  cacheGet(key: Uint8Array): Promise<Uint8Array | null>;
  /** These three resolve to whether they took effect. */
  cacheSet(key: Uint8Array, value: Uint8Array, seconds: number): Promise<boolean>;
  cacheSetLifetime(key: Uint8Array, seconds: number): Promise<boolean>;
  cacheRemove(key: Uint8Array): Promise<boolean>;
  /** Rejects with whatever refused the other assertion. */
  runAssertion(id: string, params: Uint8Array, gas: number): Promise<CalleeResult>;
}

/** A precompile's only way out. One host serves one run. */
export interface Host {
  readonly limits: Limits;
  readonly tolerateFailures: boolean;
  readonly services: Services;
  readonly documents: Documents;
  readonly unseen: UnseenFailures;
  readonly secrets: SecretMask;
  /** What the call under way has left. A precompile that spends more than the flat price takes it from here. */
  gasLeft: number;
  /** Whether the contract may hold a zero that stands in for a provider's answer. */
  inDoubt: boolean;
  log(level: LogLine["level"], text: string): void;
  /** The contract carries on, but whatever it returns, the run ends in a refusal. */
  refuse(error: AssayError): void;
  /** Leaves the run in doubt, and refuses it unless failures are tolerated. */
  providerFailed(error: AssayError): void;
}
