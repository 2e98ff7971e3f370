import { type Command, Option } from "commander";
import { fromHex } from "../../common/bytes.js";
import { nowSeconds } from "../../common/clock.js";
import { AssayError } from "../../common/errors.js";
import { checkWritable, readJsonFile, writePrivateText, writeText } from "../../common/files.js";
import type { Engine } from "../../engine/engine.js";
import { Pool } from "../../engine/pool.js";
import { timeline } from "../../issuing/timeline.js";
import type { Transport } from "../../net/http.js";
import type { Diagnostic } from "../../solidity/index.js";
import { holderOf, paramsOf, schemaOf, secretsOf } from "../inputs.js";
import {
  type ContractFlags,
  examples,
  type FormatFlags,
  limitOption,
  limitsOf,
  listOption,
  type NetFlags,
  netOptions,
  paramOption,
  withContract,
  withFormat,
  withNet,
} from "../options.js";
import { printCredential, printLogs, tell, tellWarnings } from "../output.js";
import { watch } from "../watch.js";

interface Flags extends ContractFlags, FormatFlags, NetFlags {
  identity: string[];
  param: string[];
  params?: string;
  limit: string[];
  logs?: boolean;
  stats?: boolean;
  record?: string;
  replay?: string;
  watch?: boolean;
}

export function addRun(program: Command): void {
  const command = program
    .command("run")
    .summary("compile, run and sign here, with a throwaway key")
    .description("Compiles and runs a contract here. Nobody's ownership is checked, so a throwaway key signs.")
    .addOption(listOption("--identity <did>", "a DID or address; the first is the subject"))
    .addOption(paramOption())
    .addOption(new Option("--params <hex>", "the parameters, ABI-encoded").conflicts("param"))
    .option("--logs", "show HTTP calls and log lines on stderr, with timings")
    .option("--stats", "add a JSON line on stderr: opcodes, gas, httpCalls, ms")
    .option("--record <file>", "write the run's HTTP to a file, with secrets masked")
    .addOption(new Option("--replay <file>", "answer HTTP from a recording, offline").conflicts("record"))
    .option("--watch", "run again whenever a file is saved")
    .addOption(limitOption())
    .addHelpText(
      "after",
      examples("assay run A1 --identity 0x1a642f0e3c3af545e7acbd38b07251b3990914f1 --identity twitter:@example"),
    )
    .action(run);
  withNet(withFormat(withContract(command)));
}

async function run(spec: string, flags: Flags, command: Command): Promise<void> {
  if (flags.identity.length === 0) command.error("error: required option '--identity <did>' not specified");
  const limits = limitsOf(flags.limit);
  // The thread starts first, while this one loads, reads and compiles.
  const pool = new Pool(1);
  pool.acquire().catch(() => {});
  const [{ Engine }, { createNetwork }] = await Promise.all([
    import("../../engine/engine.js"),
    import("../../net/network.js"),
  ]);
  const engine = new Engine({ limits, pool });
  const network = createNetwork(netOptions(flags));

  const files = new Set(
    [spec.replace(/(?<=\.sol):\w+$/i, ""), flags.secretsFile, flags.schema, flags.replay].flatMap((file) => file ?? []),
  );
  const once = (): Promise<void> => runOnce(spec, flags, engine, network.send, files);
  try {
    await (flags.watch ? watch(files, once) : once());
  } finally {
    await Promise.all([engine.close(), network.close()]);
  }
}

/** Adds the sources that it reads to `files`, also when they do not compile. */
async function runOnce(
  spec: string,
  flags: Flags,
  engine: Engine,
  network: Transport,
  files: Set<string>,
): Promise<void> {
  const [{ loadContract }, { localTarget, prepareLocally, runLocally }, recordings] = await Promise.all([
    import("../../solidity/index.js"),
    import("../../issuing/local-run.js"),
    flags.record || flags.replay ? import("../../net/stand-ins/recording.js") : undefined,
  ]);
  const replayed = flags.replay
    ? recordings?.readRecording(readJsonFile(flags.replay, "the recording"), flags.replay)
    : undefined;
  const given = secretsOf(flags);
  const secrets = given.length > 0 ? given : (replayed?.secrets ?? []);
  const timestamp = replayed?.timestamp ?? nowSeconds();
  const schema = schemaOf(flags);
  if (flags.transcript) checkWritable(flags.transcript, "the transcript");
  const contract = await loadContract(spec).catch((error) => {
    const diagnostics =
      error instanceof AssayError ? (error.details?.diagnostics as Diagnostic[] | undefined) : undefined;
    for (const { file } of diagnostics ?? []) if (file) files.add(file);
    throw error;
  });
  tellWarnings(contract);
  for (const file of contract.files ?? []) files.add(file);
  const params =
    flags.params === undefined ? await paramsOf(flags.param, contract.params) : fromHex(flags.params, "--params");

  const transport = (replayed && recordings?.replayTransport(replayed)) ?? network;
  const holder = holderOf(flags);
  const target = prepareLocally(engine, contract, timestamp).then((program) =>
    localTarget(program, { secrets, tolerateFailures: flags.tolerateFailures }),
  );
  const result = await runLocally(engine, target, {
    identities: flags.identity,
    params,
    timestamp,
    transport,
    schemas: [contract.schema, schema],
    format: flags.format,
    lifetimeSeconds: flags.lifetime,
    holder,
    wantsTranscript: flags.transcript !== undefined,
  });
  if (flags.transcript && result.transcript) writePrivateText(flags.transcript, "the transcript", result.transcript);
  if (flags.record) {
    writeText(
      flags.record,
      "the recording",
      `${JSON.stringify(recordings?.record(result.exchanges, secrets, timestamp), null, 2)}\n`,
    );
  }
  if (flags.logs) printLogs(timeline(result.logs, result.exchanges));

  if (flags.stats) tell(JSON.stringify(result.stats));
  if (!result.credential) throw result.error;
  printCredential(result.credential);
}
