import { randomBytes } from "node:crypto";
import { nowSeconds } from "../common/clock.js";
import { AssayError } from "../common/errors.js";
import type { Transport } from "../common/http.js";
import type { Engine, Program, RunResult } from "../engine/engine.js";
import { parseIdentity } from "../identity/identity.js";
import { issueLitentry } from "../vc/litentry.js";
import { createIssuer } from "./keys.js";

export interface LocalRunInput {
  /** The first is the subject. */
  identities: readonly string[];
  params?: Uint8Array;
  secrets?: readonly string[];
  tolerateFailures?: boolean;
  transport: Transport;
}

export type LocalRun = RunResult & { credential?: string };

/** Runs and signs without a worker. Nobody's ownership is checked, so the key is one that is thrown away. */
export async function runLocally(engine: Engine, program: Program, input: LocalRunInput): Promise<LocalRun> {
  const { params = new Uint8Array(), secrets = [], tolerateFailures = false, transport } = input;
  const identities = [...new Map(input.identities.map(parseIdentity).map((each) => [each.did, each])).values()];
  const [subject] = identities;
  if (!subject) throw new AssayError("invalid_input", "A run needs an identity to be its subject.");
  const run = await engine.run(program, {
    identities,
    params,
    secrets,
    tolerateFailures,
    transport,
    timestamp: nowSeconds(),
  });
  if (run.error) return run;
  const issuer = createIssuer(randomBytes(32), { name: "Assay local run", endpoint: "urn:assay:local-run" });
  return { ...run, credential: JSON.stringify(issueLitentry(run.outcome, subject.did, issuer, new Date())) };
}
