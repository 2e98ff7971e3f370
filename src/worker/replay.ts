import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { fromHex } from "../common/bytes.js";
import { AssayError } from "../common/errors.js";
import type { Outcome } from "../common/outcome.js";
import { codeHashOf } from "../common/secrets-envelope.js";
import { validate } from "../common/validate.js";
import type { Engine } from "../engine/engine.js";
import type { Program } from "../engine/program.js";
import { digestOf, Player, type Transcript, transcriptShape } from "../engine/transcript.js";
import { parseIdentity } from "../identity/identity.js";
import { recordedRequest, recordedResult } from "../net/recording.js";
import { readCredential } from "../vc/parse.js";
import type { ParsedVc } from "../vc/reading.js";

const failed = (message: string): AssayError => new AssayError("replay_failed", message);

function offline(): never {
  throw failed("A replay is offline.");
}

/** Runs the contract on the transcript's inputs and answers alone. */
export async function rerun(engine: Engine, program: Program, transcript: Transcript): Promise<Outcome> {
  const { secrets, tolerateFailures, timestamp } = transcript;
  const player = new Player(transcript.answers);
  const { outcome, error } = await engine.run(
    { id: "replay", program, secrets, tolerateFailures, deriveSecret: offline },
    {
      identities: transcript.identities.map(parseIdentity),
      params: fromHex(transcript.params, "The transcript's params"),
      timestamp,
      transport: offline,
      find: offline,
      intercept: player.wrap,
    },
  );
  if (error)
    throw error.code === "unavailable"
      ? error
      : failed(`On these answers the contract gives no claim. ${error.message}`);
  if (!player.isFinished) throw failed("The transcript holds answers that the contract never asks for.");
  return outcome;
}

const httpEntry = z.object({ asked: z.array(recordedRequest), answer: z.array(recordedResult) });

/** As the original precompiles see it: a 404 or 410 is an answer, and a success must be JSON. */
function isFailure(result: z.infer<typeof recordedResult>): boolean {
  if ("cause" in result) return true;
  if (result.status === 404 || result.status === 410) return false;
  if (result.status < 200 || result.status >= 300) return true;
  try {
    if (result.json === undefined) JSON.parse(result.text ?? "");
    return false;
  } catch {
    return true;
  }
}

/** What a reader must be told of a replayed run that could pass over a provider's failure. */
export function toleranceWarning({ tolerateFailures, answers }: Transcript): string | undefined {
  if (!tolerateFailures) return undefined;
  const hosts = answers
    .filter(({ service }) => service === "http")
    .map((entry) => httpEntry.parse(entry))
    .flatMap(({ asked, answer }) => asked.filter((_, index) => answer[index] && isFailure(answer[index])))
    .map(({ url }) => URL.parse(url)?.host || "a host that is not shown");
  const found =
    hosts.length > 0
      ? `These gave no reply, an error or no JSON, and the claim may rest on that: ${[...new Set(hosts)].join(", ")}.`
      : "No recorded call failed.";
  const unseen = answers.some(({ service }) => service === "runAssertion")
    ? " The calls of the other assertions that it ran are not recorded."
    : "";
  return `Failures were tolerated in this run. ${found}${unseen}`;
}

/**
 * Shows that this code, on these answers, gives this credential's claim; or throws. It checks the signature, but neither trust nor
 * dates nor status: a revoked credential can still be rechecked.
 */
export async function replay(
  engine: Engine,
  credentialText: string,
  json: unknown,
): Promise<{ credential: ParsedVc; transcript: Transcript }> {
  const reading = readCredential(credentialText);
  const { credential } = reading;
  const { evidence, claim, subject, issuer } = credential;
  if (!evidence) throw failed("The credential has no evidence. Only the vc2, jwt and sd-jwt formats do.");
  if (!claim) throw failed("The credential's claim has not been disclosed.");
  if (!(await reading.checkSignature({ fetch: offline, now: Date.now() / 1000 })).includes(issuer))
    throw failed("The credential is not signed by its issuer.");

  const transcript = validate(transcriptShape, json, "That is not a transcript");
  const bytecode = fromHex(transcript.bytecode, "The transcript's bytecode");
  // The spelling too, so that there is no byte of the file that can change unnoticed.
  const isSame = /^0x[0-9a-f]*$/.test(transcript.bytecode) && codeHashOf(bytecode) === evidence.codeHash;
  if (!isSame) throw failed("The transcript's code is not the code that the credential names.");
  if (digestOf(json as Transcript) !== evidence.transcriptDigest)
    throw failed("The transcript has been changed, or is another credential's.");
  if (transcript.unreplayable)
    throw new AssayError("not_replayable", `This run cannot be replayed: ${transcript.unreplayable}.`);

  const { type, description, assertions, value } = await rerun(
    engine,
    await engine.prepare({ bytecode }, transcript.deployedAt),
    transcript,
  );
  if (!isDeepStrictEqual({ type, description, assertions, value }, claim))
    throw failed("On these answers the code gives another claim than the credential's.");
  if (subject !== undefined && subject !== transcript.subject) throw failed("The run was about another subject.");
  return { credential, transcript };
}
