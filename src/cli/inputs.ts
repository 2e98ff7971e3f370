// Turns flags and files into what the commands work with.
import { buffer } from "node:stream/consumers";
import type { AssayClient, Subject } from "../client/client.js";
import { AssayError } from "../common/errors.js";
import { readJsonFile, readText } from "../common/files.js";
import type { JsonObject } from "../common/json.js";
import { decodeText } from "../common/text.js";
import type { ParsedVc } from "../vc/reading.js";
import type { ContractFlags, FormatFlags, TeeFlags, WorkerFlags } from "./options.js";
import { parseSecrets } from "./secrets-file.js";

/** `-` is standard input. */
export async function readInput(path: string, what: string): Promise<string> {
  return path === "-" ? decodeText(await buffer(process.stdin), "The input") : readText(path, what);
}

type NamedCredential = [name: string, credential: ParsedVc];

/** `text` is one credential, or one a line, as `request-vc` prints them. No signature is checked. */
export async function parseCredentials(text: string, source: string): Promise<NamedCredential[]> {
  const { parseVc } = await import("../vc/parse.js");
  const lines = text.trim().split(/\n+/);
  const texts = lines.length > 1 && lines.every((line) => /^(\{.*\}|ey\S+)\s*$/.test(line)) ? lines : [text];
  return texts.map((each, index) => {
    const name = texts.length > 1 ? `${source}:${index + 1}` : source;
    try {
      return [name, parseVc(each)];
    } catch (error) {
      throw new AssayError("invalid_credential", `${name} is not a credential. ${(error as Error).message}`);
    }
  });
}

export async function readCredentials(files: string[]): Promise<NamedCredential[]> {
  const credentials: NamedCredential[] = [];
  for (const file of files)
    credentials.push(...(await parseCredentials(await readInput(file, "the credential"), file)));
  return credentials;
}

export function secretsOf({ secret, secretsFile }: ContractFlags): string[] {
  return secretsFile === undefined ? secret : parseSecrets(readText(secretsFile, "the secrets file"), secretsFile);
}

export function schemaOf({ schema }: Pick<ContractFlags, "schema">): object | undefined {
  return schema === undefined ? undefined : readJsonFile(schema, "the schema");
}

export function teeOptionsOf({ requireTee, collateral }: TeeFlags): {
  requireTee?: string;
  collateral: object | undefined;
} {
  return { requireTee, collateral: collateral === undefined ? undefined : readJsonFile(collateral, "the collateral") };
}

export function holderOf({ holder }: FormatFlags): string | JsonObject | undefined {
  return holder === undefined || holder.startsWith("did:") ? holder : { ...readJsonFile(holder, "the holder's key") };
}

export async function paramsOf(typed: string[]): Promise<Uint8Array> {
  if (typed.length === 0) return new Uint8Array();
  const { encodeParams, parseParam } = await import("../common/params.js");
  return encodeParams(typed.map(parseParam));
}

export async function clientOf({ url, token, workerId }: WorkerFlags): Promise<AssayClient> {
  const { AssayClient } = await import("../client/client.js");
  return new AssayClient({ url, token, workerId });
}

/** Without a key file the request goes unsigned, which only a `--dev` worker accepts. */
export async function subjectOf(name: string, keyFile: string | undefined): Promise<Subject> {
  const { parseIdentity } = await import("../identity/identity.js");
  const { did } = parseIdentity(name);
  if (keyFile === undefined) return did;
  if (/^(0x)?[0-9a-f]{64}$/i.test(keyFile))
    throw new AssayError("invalid_input", "A key is given by the name of its file, not as it is.");
  const { walletFromKey } = await import("../identity/wallets.js");
  return walletFromKey(readText(keyFile, "the key file"), did);
}
