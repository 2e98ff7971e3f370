// Runs `assay replay`, which reruns a credential's contract from its transcript and compares the claim.

import { AssayError, toHex } from "../../common/index.js";
import { readJsonFile } from "../../common/node.js";
import { Engine } from "../../engine/index.js";
import { replay, toleranceWarning } from "../../issuing/index.js";
import { loadContract } from "../../solidity/index.js";
import { readInput } from "../inputs.js";
import { limitsOf } from "../options.js";
import { inert, print } from "../output.js";

export async function run(
  credentialFile: string,
  transcriptFile: string,
  flags: { contract?: string; limit: string[] },
): Promise<void> {
  const [text, json] = [
    await readInput(credentialFile, "the credential"),
    readJsonFile(transcriptFile, "the transcript"),
  ];
  const engine = new Engine({ limits: limitsOf(flags.limit), threads: 1 });
  const { credential, transcript } = await replay(engine, text, json).finally(() => engine.close());
  if (flags.contract && toHex((await loadContract(flags.contract)).bytecode) !== transcript.bytecode) {
    throw new AssayError("replay_failed", `The credential's code is not what ${flags.contract} compiles to.`);
  }
  const code = flags.contract ?? `The code ${credential.evidence?.codeHash}`;
  print(
    inert(
      `REPLAYED. ${code}, on the recorded answers (${transcript.answers.length}), gives this claim: ${credential.claim?.type} is ${credential.claim?.value}.`,
    ),
  );
  const warning = toleranceWarning(transcript);
  if (warning) print(inert(warning));
  print("This does not show that the providers told the truth, or that the issuer is to be trusted.");
}
