// Runs a contract again on a transcript's inputs and answers alone.
import { fromHex } from "../common/bytes.js";
import { AssayError } from "../common/errors.js";
import type { Outcome } from "../common/outcome.js";
import type { Engine } from "../engine/engine.js";
import type { Program } from "../engine/program.js";
import type { TranscriptHead } from "../engine/transcript.js";
import { parseIdentity } from "../identity/identity.js";

function offline(): never {
  throw new AssayError("replay_failed", "A replay is offline.");
}

/** `answers` are the transcript's entries, each as JSON text. Rejects with `replay_failed` if they give no claim. */
export async function rerun(
  engine: Engine,
  program: Program,
  { secrets, tolerateFailures, timestamp, identities, params }: TranscriptHead,
  answers: readonly string[],
): Promise<Outcome> {
  const { outcome, error } = await engine.run(
    { id: "replay", program, secrets, tolerateFailures, deriveSecret: offline },
    {
      identities: identities.map(parseIdentity),
      params: fromHex(params, "The transcript's params"),
      timestamp,
      transport: offline,
      find: offline,
      replaying: answers,
    },
  );
  if (!error) return outcome;
  if (error.code === "unavailable" || error.code === "busy") throw error;
  throw new AssayError("replay_failed", `On these answers the contract gives no claim. ${error.message}`);
}
