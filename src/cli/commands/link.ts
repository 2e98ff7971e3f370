// Declares and runs the commands for linked accounts: `link`, `identities`, `deactivate`, `reactivate` and `unlink`.

import { type Command, Option } from "commander";
import type { Result } from "../../api/index.js";
import type { AssayClient } from "../../client/index.js";
import { parseIdentity } from "../../identity/index.js";
import { clientOf, subjectOf } from "../client.js";
import { examples, type WorkerFlags, withWorker } from "../options.js";
import { print, printJson, printRows, tell } from "../output.js";

interface Flags extends WorkerFlags {
  keyFile?: string;
  otherKeyFile?: string;
  proof?: string;
  signature?: string;
  challenge?: string;
  json?: boolean;
}

const ME = "0x1a642f0e3c3af545e7acbd38b07251b3990914f1";

const edits = {
  deactivate: "hide a linked account from contracts",
  reactivate: "show a linked account to contracts again",
  unlink: "remove a linked account; a linked wallet may also remove itself",
} as const;

const wherePosted: Record<string, string> = {
  twitter: "Post it from that account on X, in a post of your own (no repost or quote)",
  discord: "Post it from that account in a Discord channel that the worker's bot can read, and copy the message's link",
  github: "Put it in a new gist of that account, at https://gist.github.com",
};

function printGraph(graph: Result<"identities">, { json }: Flags): void {
  if (json) printJson(graph);
  else printRows(graph.map(({ did, active }) => [did, active ? "active" : "inactive"]));
}

export function addLinking(program: Command): void {
  const graphCommand = (name: string, summary: string, example: string): Command =>
    withWorker(program.command(name))
      .description(summary)
      .argument("<did>", "the owner: a wallet")
      .option("--key-file <file>", "the owner's private key, in hex")
      .option("--json", "print the graph as JSON")
      .addHelpText("after", examples(`assay ${name} ${ME} ${example}--key-file key.hex`));

  graphCommand("link", "link another account to a wallet; with no proof, get the challenge", "twitter:@example ")
    .argument("<other>", "the account to link")
    .option("--other-key-file <file>", "the other wallet's private key")
    .addOption(
      new Option("--proof <url>", "the tweet, Discord message or gist that holds the challenge").conflicts(
        "otherKeyFile",
      ),
    )
    .addOption(
      new Option("--signature <text>", "the other wallet's signature, made elsewhere").conflicts([
        "otherKeyFile",
        "proof",
      ]),
    )
    .option("--challenge <text>", "the challenge that --signature is for")
    .action(link);

  graphCommand("identities", "list the accounts that are linked to a wallet", "").action(
    async (did: string, flags: Flags) => {
      printGraph(await clientOf(flags).identities(await subjectOf(did, flags.keyFile)), flags);
    },
  );

  for (const name of Object.keys(edits) as (keyof typeof edits)[]) {
    graphCommand(name, edits[name], "twitter:@example ")
      .argument("<other>", "the linked account")
      .action(async (did: string, other: string, flags: Flags) => {
        printGraph(await clientOf(flags)[name](await subjectOf(did, flags.keyFile), other), flags);
      });
  }
}

async function printChallenge(client: AssayClient, owner: string, other: string): Promise<void> {
  const { did, kind } = parseIdentity(other);
  const { challenge, expires, text } = await client.linkChallenge(owner, did);
  const where = wherePosted[kind];
  tell(`This is the challenge for ${did}. It is good until ${expires}.`);
  print(where ? challenge : text);
  tell(
    where
      ? `${where}. Other text may stand around it.\nThen run this command again with --proof <the post's URL>.`
      : `Sign that text with that wallet, and run this command again with\n  --challenge ${challenge} --signature <the signature>\nOr give its key as --other-key-file.`,
  );
}

async function link(did: string, other: string, flags: Flags, command: Command): Promise<void> {
  const { otherKeyFile, proof, signature, challenge } = flags;
  for (const [flag, value] of Object.entries({ proof, signature, challenge, "other-key-file": otherKeyFile }))
    if (value?.trim() === "") command.error(`error: --${flag} is empty`);
  if (!signature !== !challenge) command.error("error: --signature and --challenge go together");
  const client = clientOf(flags);
  const owner = await subjectOf(did, flags.keyFile);
  if (proof) printGraph(await client.link(owner, other, { post: proof }), flags);
  else if (signature && challenge) printGraph(await client.link(owner, other, { challenge, signature }), flags);
  else if (otherKeyFile) printGraph(await client.link(owner, await subjectOf(other, otherKeyFile)), flags);
  else await printChallenge(client, did, other);
}
