// Declares the types of the Hardhat plugin: its config, and the methods, options and results of `hre.assay`.

import type { TypedParam } from "../common/abi/index.js";
import type { Limits, LogLine, Outcome } from "../common/index.js";
import type { Mocks } from "../net/stand-ins/index.js";

export interface AssayConfig {
  /** Puts the precompiles on Hardhat Network itself, through a private API of Hardhat. */
  precompiles?: boolean;
}

/** Mocks, a handler, a recording, or the path of a recording. */
export type Http = Mocks | string;

export interface DeploymentOptions {
  secrets?: readonly string[];
  tolerateFailures?: boolean;
  /** Runs with the same id share a cache and derived secrets. A run without an id shares nothing. */
  id?: string;
}

export interface RunOptions extends DeploymentOptions {
  /** DIDs or addresses. The first is the subject. */
  identities: readonly string[];
  /** A list as for `--param`, such as `["bean", "uint256:5"]`; or ABI-encoded bytes or hex. */
  params?: readonly (string | TypedParam)[] | Uint8Array | string;
  /** What answers the contract's HTTP calls. A call with no answer fails the run; nothing reaches the network. */
  http?: Http;
  /** A JSON Schema, or its path. */
  schema?: object | string;
  /** The other assertions that the contract can call with `Assertions.run`, by id. */
  assertions?: Record<string, DeploymentOptions & { contract: string }>;
  limits?: Partial<Limits>;
  /** `block.timestamp`, in seconds. */
  timestamp?: number;
}

export interface HttpCall {
  method: string;
  /** Secrets are masked in `url`, `headers` and `body`. A mock handler sees the request unmasked. */
  url: string;
  headers: Record<string, string>;
  body: string;
  /** Absent if no reply arrived. */
  status?: number;
  ms: number;
}

export interface AssayRun {
  outcome: Outcome;
  /** In the Litentry format, signed with a throwaway key. */
  credential: Record<string, unknown> & { credentialSubject: Record<string, unknown> };
  logs: LogLine[];
  calls: HttpCall[];
  gas: number;
  opcodes: number;
}

export interface HardhatAssay {
  /** Runs a contract of this project, or a stock one, in the production engine. A refusal rejects with an `AssayError`. */
  run(contractName: string, options: RunOptions): Promise<AssayRun>;
  /** Rejects with `schema_mismatch`, saying where. */
  checkSchema(schema: object | string, credential: object | string): Promise<void>;
  /** Sets what answers HTTP for the precompiles on Hardhat Network. */
  mock(http: Http): Promise<void>;
}
