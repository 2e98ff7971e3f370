// Turns flags and files into what the commands work with.
import { buffer } from "node:stream/consumers";
import type { AssayClient, Subject } from "../client/client.js";
import type { Param } from "../common/abi/declared-params.js";
import { fromHex } from "../common/bytes.js";
import { AssayError, quoted } from "../common/errors.js";
import { readJsonFile, readText } from "../common/files.js";
import type { JsonObject } from "../common/json.js";
import { decodeText } from "../common/text.js";
import type { ParsedVc } from "../vc/parsed.js";
import type { ContractFlags, FormatFlags, TeeFlags, WorkerFlags } from "./options.js";
import { tell } from "./output.js";
import { parseSecrets } from "./secrets-file.js";

/** `-` is standard input. */
export async function readInput(path: string, what: string): Promise<string> {
  return path === "-" ? decodeText(await buffer(process.stdin), "The input") : readText(path, what);
}

type NamedCredential = [name: string, credential: ParsedVc, text: string];

/** `text` is one credential, or one a line, as `request-vc` prints them. No signature is checked. */
export async function parseCredentials(text: string, source: string): Promise<NamedCredential[]> {
  const { parseVc } = await import("../vc/read-credential.js");
  const lines = text.trim().split(/\n+/);
  const texts = lines.length > 1 && lines.every((line) => /^(\{.*\}|ey\S+)\s*$/.test(line)) ? lines : [text];
  return texts.map((each, index) => {
    const name = texts.length > 1 ? `${source}:${index + 1}` : source;
    try {
      return [name, parseVc(each), each];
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

export async function paramsOf(typed: string[], declared?: readonly Param[]): Promise<Uint8Array> {
  if (typed.length === 0) return new Uint8Array();
  const { doubtfulValues, encodeAsDeclared } = await import("../common/abi/declared-params.js");
  for (const value of doubtfulValues(typed, declared))
    tell(`warning: the contract declares no params, so ${value} goes as a string. Give its type, as in uint256:1000.`);
  return encodeAsDeclared(typed, declared);
}

type Deployed = { id: string; name: string };

export const isAssertionId = (text: string): boolean => /^(0x)?[0-9a-f]{40}$/i.test(text.trim());

const plainName = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "");

/** The deployments that have this name, in any case and with or without hyphens. */
export function named<T extends Deployed>(text: string, deployed: readonly T[]): T[] {
  return deployed.filter(({ name }) => plainName(name) === plainName(text));
}

/** The id that was typed, or that of the one deployment with the name that was. */
export async function assertionIdOf(text: string, listDeployed: () => Promise<Deployed[]>): Promise<string> {
  if (isAssertionId(text)) return text.trim();
  const deployed = await listDeployed();
  const [match, ...others] = named(text, deployed);
  if (match && others.length === 0) return match.id;
  if (match) {
    const ids = [match, ...others].map(({ id }) => id).join(", ");
    throw new AssayError(
      "invalid_input",
      `Several assertions are named ${quoted(text)}. Give one of their ids: ${ids}.`,
    );
  }
  // Hex of another length is more likely a mistyped id than a name.
  if (/^(0x)?[0-9a-f]{16,}$/i.test(text)) fromHex(text, "An assertion's id", 20);
  const names = [...new Set(deployed.map(({ name }) => name))].slice(0, 20).join(", ") || "none";
  throw new AssayError("not_found", `No active assertion is named ${quoted(text)}. The worker has: ${names}.`);
}

/** As `assertionIdOf`, among the active assertions of the token's organisation. */
export function ownAssertionIdOf(text: string, client: AssayClient): Promise<string> {
  return assertionIdOf(text, async () => (await client.list()).filter(({ retiredAt }) => !retiredAt));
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
