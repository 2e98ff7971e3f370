// Reads and parses credentials from files or standard input, without verifying them.

import { AssayError } from "../common/index.js";
import type { ParsedVc } from "../vc/index.js";
import { parseVc } from "../vc/index.js";
import { readInput } from "./inputs.js";

type NamedCredential = [name: string, credential: ParsedVc, text: string];

/** `text` holds one credential, or one on each line, as `request-vc` prints them. */
export function parseCredentials(text: string, source: string): NamedCredential[] {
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
  for (const file of files) credentials.push(...parseCredentials(await readInput(file, "the credential"), file));
  return credentials;
}
