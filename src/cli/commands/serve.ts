import type { Command } from "commander";
import { traceOf } from "../../common/errors.js";
import type { ServeOptions } from "../../server/serve.js";
import {
  examples,
  limitOption,
  limitsOf,
  listOption,
  type NetFlags,
  netOptions,
  setting,
  wholeNumber,
  withNet,
  withStore,
} from "../options.js";
import { print, tell } from "../output.js";

type Flags = ServeOptions & NetFlags & { limit: string[] };

export function addServe(program: Command): void {
  const command = program
    .command("serve")
    .summary("start a worker")
    .description(
      "Starts a worker. ASSAY_TOKEN sets the operator's token, and ASSAY_ROOT_KEY stands in for the key file.",
    )
    .addOption(setting("--host <host>", "the address to listen on").default("127.0.0.1"))
    .addOption(setting("--port <port>", "the port; 0 picks a free one").default(2000).argParser(wholeNumber(0, 65535)))

    .addOption(setting("--public-url <url>", "where others reach this worker"))
    .addOption(
      setting("--litentry-port <port>", "also speak Litentry's WebSocket protocol, on this port").argParser(
        wholeNumber(0, 65535),
      ),
    )
    .addOption(
      setting("--log-level <level>", "what to log on stderr")
        .choices(["silent", "error", "warn", "info"])
        .default("info"),
    )
    .addOption(
      setting("--tee <kind>", "take the root key from the TEE's guest agent, and serve its quote").choices(["dstack"]),
    )
    .addOption(
      listOption(
        "--trust-proxy <address>",
        "a proxy or CIDR range whose X-Forwarded-For is believed",
        "ASSAY_TRUST_PROXY",
      ),
    )
    .addOption(
      setting("--address-rate <n>", "requests a minute from one address, or 0; 600 unless given").argParser(
        wholeNumber(0, 1e9),
      ),
    )
    .addOption(
      setting("--subject-rate <n>", "requests a minute for one subject, or 0; 120 unless given").argParser(
        wholeNumber(0, 1e9),
      ),
    )
    .addOption(
      setting("--dev", "deploy the stock assertions, offer the playground and take unsigned requests; loopback only"),
    )
    .addOption(limitOption())
    .addHelpText("after", examples("assay serve --port 2000 --data ./worker"))
    .action(start);
  withNet(withStore(command));
}

/** Commander takes any value of a switch's variable for "on", even "false". */
function isOn(command: Command, name: string): boolean {
  const variable = command.options.find((option) => option.attributeName() === name)?.envVar ?? "";
  if (command.getOptionValueSource(name) !== "env") return command.getOptionValue(name) === true;
  const value = process.env[variable] ?? "";
  if (!/^(1|true|yes|on|0|false|no|off|)$/i.test(value)) command.error(`error: ${variable} must be true or false`);
  return /^(1|true|yes|on)$/i.test(value);
}

async function start(flags: Flags, command: Command): Promise<void> {
  const { serve } = await import("../../server/serve.js");
  const dev = isOn(command, "dev");
  const worker = await serve({
    ...flags,
    ...netOptions(flags),
    dev,
    limits: limitsOf(flags.limit),
    rootKey: process.env.ASSAY_ROOT_KEY,
    token: process.env.ASSAY_TOKEN?.trim(),
    providerTokens: {
      twitter: process.env.ASSAY_TWITTER_TOKEN?.trim(),
      discord: process.env.ASSAY_DISCORD_TOKEN?.trim(),
      github: process.env.ASSAY_GITHUB_TOKEN?.trim(),
    },
  });
  // Node itself would print the error's words, which may hold a secret.
  process.on("uncaughtException", (error) => {
    tell(`error[internal]: The worker stopped on something unforeseen.\n  ${traceOf(error).join("\n  ")}`);
    process.exit(1);
  });
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => void worker.close());
  tell(`Worker ${worker.id}`);
  if (worker.litentryUrl)
    tell(`Litentry's wire is at ${worker.litentryUrl}, and its chain facade at ${worker.litentryUrl}/chain`);
  if (dev) tell("This is a --dev worker: it signs for anyone on this machine, so nobody should trust it.");
  if (worker.newToken)
    tell(`The operator's token is shown only this once. Keep it:\n  export ASSAY_TOKEN=${worker.newToken}`);
  print(worker.url);
}
