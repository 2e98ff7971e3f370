import type { Command } from "commander";
import { AssayError } from "../../common/errors.js";
import { readJsonFile } from "../../common/files.js";
import { readInput } from "../inputs.js";
import { examples, limitOption, limitsOf } from "../options.js";
import { inert, print } from "../output.js";

export function addReplay(program: Command): void {
  program
    .command("replay")
    .summary("run a credential's contract again, offline, from its transcript")
    .description(
      "Shows that the credential's code, on the transcript's answers, gives its claim. It cannot show that the answers were true.",
    )
    .argument("<credential>", "the credential's file, or - for standard input")
    .argument("<transcript>", "its transcript's file")
    .option("--contract <contract>", "also show that the code is this source, artifact or stock assertion")
    .addOption(limitOption())
    .addHelpText("after", examples("assay replay credential.json transcript.json --contract TokenHoldingAmount"))
    .action(run);
}

async function run(
  credentialFile: string,
  transcriptFile: string,
  flags: { contract?: string; limit: string[] },
): Promise<void> {
  const [{ Engine }, { replay, toleranceWarning }, { loadContract }, { toHex }] = await Promise.all([
    import("../../engine/engine.js"),
    import("../../issuing/replay.js"),
    import("../../solidity/index.js"),
    import("../../common/bytes.js"),
  ]);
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
      `REPLAYED. ${code}, on the ${transcript.answers.length} recorded answers, gives this claim: ${credential.claim?.type} is ${credential.claim?.value}.`,
    ),
  );
  const warning = toleranceWarning(transcript);
  if (warning) print(inert(warning));
  print("This does not show that the providers told the truth, or that the issuer is to be trusted.");
}
