// From a contract to a signed credential: the one path, for a worker and for a local run alike.
import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { toHex } from "../common/bytes.js";
import { nowSeconds } from "../common/clock.js";
import { AssayError } from "../common/errors.js";
import type { Format } from "../common/formats.js";
import type { Outcome } from "../common/outcome.js";
import { placeholdersFor } from "../common/secret-mask.js";
import type { Engine, RunResult } from "../engine/engine.js";
import type { Target } from "../engine/program.js";
import type { RunInput } from "../engine/run.js";
import type { Recorder, Transcript } from "../engine/transcript.js";
import { draftLitentry, signLitentry } from "../vc/formats/litentry.js";
import type { Issuer } from "../vc/issuer.js";
import type { Statement } from "../vc/statement.js";

export interface Order {
  format: Format;
  subject: string;
  issuer: Issuer;
  lifetimeSeconds: number;
  holder?: Statement["holder"];
  wantsTranscript?: boolean;
  /** Throws unless the credential, as it would be in the Litentry format, meets its schemas. */
  checkSchemas(draft: object): Promise<void> | void;
}

/** A claim that has been established and has met its schemas. Nothing has been signed yet. */
export interface Established {
  id: string;
  /** Absent for the Litentry format. */
  statement?: Statement;
  transcript?: string;
  sign(status?: Statement["status"]): string;
}

export function checkOrder({
  format,
  holder,
  wantsTranscript,
}: Pick<Order, "format" | "holder" | "wantsTranscript">): void {
  if (format !== "litentry" || !(holder || wantsTranscript)) return;
  throw new AssayError(
    "invalid_input",
    `The litentry format has no ${holder ? "holder" : "evidence"}. Ask for vc2, jwt or sd-jwt.`,
  );
}

/** The run is returned even when it is refused, for its log. */
export async function establish(
  engine: Engine,
  target: Target,
  input: RunInput,
  order: Order,
): Promise<{ run: RunResult; established?: Established }> {
  checkOrder(order);
  const recorder = order.format === "litentry" ? undefined : new (await import("../engine/transcript.js")).Recorder();
  const run = await engine.run(target, { ...input, intercept: recorder?.wrap });
  if (run.error) return { run };
  const { outcome } = run;
  const { format, subject, issuer, holder } = order;
  const draft = draftLitentry(outcome, subject, issuer, new Date());
  try {
    await order.checkSchemas(draft);
  } catch (error) {
    if (error instanceof AssayError) return { run: { ...run, outcome: undefined, error } };
    throw error;
  }
  if (!recorder || format === "litentry")
    return { run, established: { id: draft.id, sign: () => JSON.stringify(signLitentry(draft, issuer)) } };

  const [{ digestOf }, { standardFormats }] = await Promise.all([
    import("../engine/transcript.js"),
    import("../vc/issue.js"),
  ]);
  const transcript = await transcriptOf(target, input, subject, recorder);
  // Found out by trying, which is worth its cost only when someone will see the transcript.
  if (order.wantsTranscript) {
    transcript.unreplayable = await whyUnreplayable(engine, target, transcript, outcome);
    transcript.bytecode = toHex(target.program.bytecode);
    // What stops a replay may be a secret that masking missed.
    if (transcript.unreplayable) transcript.answers = [];
  }
  const validFrom = nowSeconds();
  const evidence = {
    assertionId: target.id,
    codeHash: target.program.codeHash,
    transcriptDigest: digestOf(transcript),
  };
  const statement = {
    id: `urn:uuid:${randomUUID()}`,
    subject,
    outcome,
    validFrom,
    validUntil: validFrom + order.lifetimeSeconds,
    evidence,
    holder,
  };
  const sign: Established["sign"] = (status) => standardFormats[format]({ ...statement, status }, issuer);
  return {
    run,
    established: {
      id: statement.id,
      statement,
      sign,
      ...(order.wantsTranscript && { transcript: JSON.stringify(transcript) }),
    },
  };
}

async function transcriptOf(
  { program, secrets, tolerateFailures }: Target,
  input: RunInput,
  subject: string,
  recorder: Recorder,
): Promise<Transcript> {
  const { newSalt } = await import("../engine/transcript.js");
  return {
    transcript: 1,
    salt: newSalt(),
    unreplayable: undefined,
    deployedAt: program.deployedAt,
    timestamp: input.timestamp,
    subject,
    identities: input.identities.map(({ did }) => did),
    params: toHex(input.params),
    secrets: placeholdersFor(secrets),
    tolerateFailures,
    answers: recorder.answers(),
    bytecode: "",
  };
}

async function whyUnreplayable(
  engine: Engine,
  { program }: Target,
  transcript: Transcript,
  outcome: Outcome,
): Promise<string | undefined> {
  if (transcript.answers.some(({ service }) => service === "deriveSecret"))
    return "it derived a secret, which a transcript cannot hold";
  const { rerun } = await import("./replay.js");
  const again = await rerun(engine, program, transcript).catch((error: AssayError) =>
    error.code === "replay_failed" ? undefined : Promise.reject(error),
  );
  return isDeepStrictEqual(again, outcome)
    ? undefined
    : "it depends on a secret's value, as when it hashes one, and secrets are masked";
}
