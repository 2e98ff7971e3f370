import { randomBytes } from "node:crypto";
import { nowSeconds } from "../common/clock.js";
import { AssayError } from "../common/errors.js";
import type { Transport } from "../common/http.js";
import type { Engine, RunResult } from "../engine/engine.js";
import type { Program, Target } from "../engine/program.js";
import { parseIdentity } from "../identity/identity.js";
import { issueLitentry } from "../vc/litentry.js";
import { createIssuer, secretDeriver } from "./keys.js";

export interface LocalRunInput {
  /** The first is the subject. */
  identities: readonly string[];
  params?: Uint8Array;
  transport: Transport;
  /** What `Assertions.run` can reach. */
  others?: readonly Target[];
}

export type LocalRun = RunResult & { credential?: string };

const derivationKey = randomBytes(32);

/** A deployment that lasts as long as this process. Runs under one `id` share a cache and derived secrets. */
export function localTarget(
  program: Program,
  settings: Partial<Pick<Target, "id" | "secrets" | "tolerateFailures">> = {},
): Target {
  const { id = randomBytes(20).toString("hex"), secrets = [], tolerateFailures = false } = settings;
  return { id, program, secrets, tolerateFailures, deriveSecret: secretDeriver(derivationKey, id) };
}

/** Runs and signs without a worker. Nobody's ownership is checked, so the key is one that is thrown away. */
export async function runLocally(engine: Engine, target: Target, input: LocalRunInput): Promise<LocalRun> {
  const { params = new Uint8Array(), transport, others = [] } = input;
  const identities = [...new Map(input.identities.map(parseIdentity).map((each) => [each.did, each])).values()];
  const [subject] = identities;
  if (!subject) throw new AssayError("invalid_input", "A run needs an identity to be its subject.");
  const find = async (id: string): Promise<Target> => {
    const other = others.find((each) => each.id === id);
    if (other) return other;
    throw new AssayError("not_found", `The contract runs the assertion ${id}, which a local run does not have.`);
  };
  const run = await engine.run(target, { identities, params, transport, find, timestamp: nowSeconds() });
  if (run.error) return run;
  const issuer = createIssuer(randomBytes(32), { name: "Assay local run", endpoint: "urn:assay:local-run" });
  return { ...run, credential: JSON.stringify(issueLitentry(run.outcome, subject.did, issuer, new Date())) };
}
