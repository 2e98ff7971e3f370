// Measures how long `assay run` and `assay verify` take, and how long `assay serve` takes to be ready.

import { execFileSync } from "node:child_process";
import { ACCOUNT } from "./fixtures.mjs";
import { printTable, race, summary } from "./measure.mjs";
import { cli, startWorker } from "./process.mjs";

const node = (args, input) => execFileSync(process.execPath, args, { input, env: {} });

export default async function startup() {
  const run = [cli, "run", "A1", "--identity", ACCOUNT];
  const credential = node(run);
  const commands = {
    "node, doing nothing": () => node(["-e", ""]),
    "assay run A1": () => node(run),
    "assay verify": () => node([cli, "verify", "-", "--any-issuer"], credential),
  };
  const times = await race(commands, { rounds: 11, calls: 1, warmUp: 1 });
  for (const flags of [[], ["--dev"]]) {
    const samples = [];
    for (let round = 0; round < 5; round++) {
      const started = performance.now();
      const worker = await startWorker({ flags });
      samples.push(performance.now() - started);
      await worker.close();
    }
    times[`assay serve ${flags}`.trim().concat(", first start, until ready")] = samples;
  }
  printTable(
    "Starting",
    ["Command", "ms"],
    Object.entries(times).map(([name, ms]) => [name, summary(ms)]),
  );
}
