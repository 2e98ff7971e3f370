import { availableParallelism } from "node:os";
import { preciseNow } from "../common/clock.js";
import { AssayError, asAssayError, reviveError } from "../common/errors.js";
import type { Transport } from "../common/http.js";
import { type Limits, limitExceeded, resolveLimits } from "../common/limits.js";
import type { LogLine, Outcome } from "../common/outcome.js";
import { SecretMask } from "../common/secret-mask.js";
import type { Identity } from "../identity/identity.js";
import { type Exchange, HttpBudget } from "./http-budget.js";
import { Pool } from "./pool.js";
import type { JobResult, JobServices, Snapshot } from "./protocol.js";
import { revertReason } from "./revert.js";

export interface Code {
  /** Creation code. */
  bytecode: Uint8Array;
  /** Used to name custom errors. */
  abi?: readonly unknown[];
  /** Turns the positions that led to a revert, the latest first, into a place in the source. */
  explain?(trail: number[]): string | undefined;
}

/** A contract whose constructor has run. */
export interface Program extends Code {
  id: number;
  snapshot: Snapshot;
}

export interface RunInput {
  identities: readonly Identity[];
  secrets: readonly string[];
  params: Uint8Array;
  /** `block.timestamp`, in seconds. */
  timestamp: number;
  tolerateFailures: boolean;
  transport: Transport;
}

export interface RunStats {
  opcodes: number;
  gas: number;
  httpCalls: number;
  ms: number;
}

export type RunResult = ({ outcome: Outcome; error?: undefined } | { outcome?: undefined; error: AssayError }) & {
  logs: LogLine[];
  exchanges: Exchange[];
  stats: RunStats;
};

const MAX_MESSAGE_LENGTH = 2000;

const constructorServices = new Proxy({} as JobServices, {
  get: () => () => {
    throw new AssayError("invalid_input", "A constructor cannot use the network or the host. Do that in execute.");
  },
});

/** Runs contracts on a pool of threads. The same engine, with the same limits, serves every front. */
export class Engine {
  readonly limits: Limits;
  readonly pool: Pool;
  #lastProgramId = 0;

  constructor(options: { limits?: Partial<Limits>; threads?: number } = {}) {
    this.limits = resolveLimits(options.limits);
    this.pool = new Pool(options.threads ?? Math.max(2, availableParallelism()));
  }

  /** Runs the constructor, with `timestamp` as its `block.timestamp`. */
  async prepare(code: Code, timestamp: number): Promise<Program> {
    const { limits } = this;
    const { bytecode } = code;
    if (bytecode.length > limits.bytecodeBytes) {
      throw limitExceeded(limits, "bytecodeBytes", `The bytecode has ${bytecode.length} bytes`);
    }
    const thread = await this.pool.acquire();
    const deadline = Date.now() + limits.constructorMs;
    const result = await thread.run(
      { kind: "construct", bytecode, limits, timestamp, deadline, gas: limits.constructorGas },
      constructorServices,
    );
    if (!result.snapshot) throw failureOf(result, "The constructor", { bytecode, abi: code.abi }, []);
    return { ...code, id: ++this.#lastProgramId, snapshot: result.snapshot };
  }

  /** Never rejects: a refusal is a result too, with its log. */
  async run(program: Program, { transport, ...input }: RunInput): Promise<RunResult> {
    const { limits } = this;
    let started = preciseNow();
    let http: HttpBudget | undefined;
    let result: JobResult;
    try {
      checkInput(input, limits);
      const thread = await this.pool.acquire();
      started = preciseNow();
      const deadline = Date.now() + limits.runMs;
      const budget = new HttpBudget(transport, limits, deadline);
      http = budget;
      result = await thread.run(
        { kind: "execute", ...input, programId: program.id, limits, deadline, gas: limits.runGas },
        { snapshot: async () => program.snapshot, http: (requests) => budget.sendAll(requests) },
      );
    } catch (error) {
      result = { error: asAssayError(error).toJSON(), logs: [], gas: 0, opcodes: 0 };
    }
    http?.close();
    const { outcome, logs, opcodes, gas } = result;
    return {
      ...(outcome ? { outcome } : { error: failureOf(result, "The contract", program, input.secrets) }),
      logs,
      exchanges: http?.exchanges.sort((a, b) => a.at - b.at) ?? [],
      stats: { opcodes, gas, httpCalls: http?.calls ?? 0, ms: Math.round((preciseNow() - started) * 100) / 100 },
    };
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}

function checkInput({ identities, params }: Pick<RunInput, "identities" | "params">, limits: Limits): void {
  if (identities.length > limits.identities) {
    throw limitExceeded(limits, "identities", `The subject has ${identities.length} identities`);
  }
  if (params.length > limits.paramsBytes) {
    throw limitExceeded(limits, "paramsBytes", `The params have ${params.length} bytes`);
  }
}

/** The one way out for a run's error, so that every message is masked. */
function failureOf({ error, revert }: JobResult, who: string, code: Code, secrets: readonly string[]): AssayError {
  const mask = new SecretMask(secrets);
  const safe = (text: string): string => mask.mask(text).slice(0, MAX_MESSAGE_LENGTH);
  if (revert) {
    const reason = safe(revertReason(revert, code.abi ?? []));
    const place = code.explain?.(revert.trail);
    return new AssayError("contract_reverted", `${who} reverted: ${reason}${place ? `\n${place}` : ""}`, {
      details: { reason },
    });
  }
  if (!error) return new AssayError("internal", "The engine gave no result.");
  const details = Object.entries(error.details ?? {}).map(([key, value]) => [
    key,
    typeof value === "string" ? safe(value) : value,
  ]);
  return reviveError({ ...error, message: safe(error.message), details: error.details && Object.fromEntries(details) });
}
