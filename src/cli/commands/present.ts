// Declares and runs `assay present`, which asks a wallet for a credential and reports the verdict.

import { type Command, Option } from "commander";
import type { Params, Result } from "../../api/index.js";
import { AssayError } from "../../common/index.js";
import { readJsonFile } from "../../common/node.js";
import { clientOf } from "../client.js";
import { examples, listOption, type WorkerFlags, wholeNumber, withToken } from "../options.js";
import { inert, print, printJson, printRows, tell } from "../output.js";
import { showLink } from "../show-link.js";

interface RequestFlags extends WorkerFlags {
  assertion?: string;
  type?: string;
  where: string[];
  withIdentity?: boolean;
  query?: "dcql" | "pex";
  dcql?: string;
  definition?: string;
  trust: string[];
  encrypt?: boolean;
  expiresIn?: number;
  wait: boolean;
  json?: boolean;
}

function paramsOf(flags: RequestFlags): Params<"present-request"> {
  const { assertion, type, where, withIdentity, query, dcql, definition, trust } = flags;
  return {
    require: assertion || type || where.length > 0 ? { assertion, type, where } : undefined,
    withIdentity,
    query,
    dcql: dcql === undefined ? undefined : { ...readJsonFile(dcql, "the DCQL query") },
    presentationDefinition:
      definition === undefined ? undefined : { ...readJsonFile(definition, "the presentation definition") },
    trust: trust.length > 0 ? trust : undefined,
    responseMode: flags.encrypt ? "direct_post.jwt" : undefined,
    lifetimeSeconds: flags.expiresIn,
  };
}

/** Prints the request to stdout without its QR code, and a summary of each presented credential to stderr. */
function show({ qr: _, ...request }: Result<"present-get">): void {
  printJson(request);
  for (const { type, value, issuer } of request.credentials ?? []) {
    const claim = value === undefined ? "no claim of an assertion" : `${type} is ${value}`;
    tell(inert(`valid: ${claim}, from ${issuer}`));
  }
}

async function request(flags: RequestFlags, command: Command): Promise<void> {
  if (!(flags.assertion || flags.type || flags.dcql || flags.definition))
    command.error("error: say what to ask for, with --assertion, --type, --dcql or --definition");
  const client = clientOf(flags);
  const made = await client.call("present-request", paramsOf(flags));
  if (flags.json) printJson(made);
  else await showLink(made.url);
  tell(`A wallet can answer the request ${made.id} until ${made.expires}.`);
  if (!flags.wait) return;
  const verdict = await client.verdict(made.id);
  show(verdict);
  if (verdict.status !== "valid")
    throw new AssayError("invalid_credential", verdict.reason ?? "No wallet answered in time. Make a new request.");
}

async function list(flags: WorkerFlags & Params<"present-list"> & { json?: boolean }): Promise<void> {
  const requests = await clientOf(flags).call("present-list", { before: flags.before, limit: flags.limit });
  if (flags.json) printJson(requests);
  else printRows(requests.map(({ number, id, status, createdAt }) => [String(number), id, status, createdAt]));
}

export function addPresent(program: Command): void {
  const present = program
    .command("present")
    .description("ask a wallet to present a credential")
    .addHelpText("after", examples("assay present request --assertion $ID --where '$holding_amount >= 1500'"));
  const sub = (usage: string, description: string): Command =>
    withToken(present.command(usage)).description(description);

  sub("request", "print a link and a QR code for a wallet, and wait for the verdict")
    .option("--assertion <id>", "a true credential from this assertion")
    .option("--type <type>", "a true credential with this type of claim")
    .addOption(listOption("--where <condition>", "what its claim must show, such as '$token == bean'"))
    .option("--with-identity", "the account must be disclosed too")
    .addOption(new Option("--query <language>", "how to ask for that; dcql unless given").choices(["dcql", "pex"]))
    .option("--dcql <file>", "a raw DCQL query instead")
    .option("--definition <file>", "a raw presentation definition instead")
    .addOption(listOption("--trust <issuer>", "a DID or URL to trust, in place of the organisation and its list"))
    .option("--encrypt", "have the response encrypted (direct_post.jwt)")
    .option("--expires-in <seconds>", "how long a wallet may answer; 600 unless given", wholeNumber(1, 86_400))
    .option("--no-wait", "do not wait for the verdict")
    .option("--json", "print the request as JSON, in place of the link")
    .action(request);
  sub("get <id>", "show a request and its verdict").action(async (id: string, flags: WorkerFlags) =>
    show(await clientOf(flags).call("present-get", { id })),
  );
  sub("list", "list requests, the latest first")
    .option("--before <number>", "only requests before this one", wholeNumber(1, Number.MAX_SAFE_INTEGER))
    .option("--limit <count>", "how many; 50 unless given", wholeNumber(1, 100))
    .option("--json", "print the result as JSON")
    .action(list);
  sub("delete <id>", "delete a request, and all that was disclosed for it").action(
    async (id: string, flags: WorkerFlags) => print((await clientOf(flags).call("present-delete", { id })).id),
  );
}
