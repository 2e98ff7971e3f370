import { messageOf } from "../common/errors.js";
import { isObject, parseStrictJson } from "../common/json.js";
import { readLitentry } from "./litentry.js";
import { ensure, invalid, type ParsedVc, type Reading } from "./reading.js";

const MAX_LENGTH = 4 * 1024 * 1024;

export function readJson(text: string, what: string): unknown {
  try {
    return parseStrictJson(text);
  } catch (error) {
    throw invalid(`${what} is not usable JSON: ${messageOf(error)}.`);
  }
}

export function readCredential(input: string | object): Reading {
  // An object is written out first, so that what is checked is plain data that cannot change meanwhile.
  const text = (typeof input === "string" ? input : (JSON.stringify(input) ?? "")).trim();
  ensure(text !== "", "It is empty.");
  ensure(text.length <= MAX_LENGTH, `It is longer than ${MAX_LENGTH} characters.`);
  const document = readJson(text, "It");
  // As when a credential is copied out of another JSON document, quotes and all.
  if (typeof document === "string") return readCredential(document);
  ensure(isObject(document), "It is not a JSON object.");
  return readLitentry(document);
}

/** Reads what a credential says, or throws `invalid_credential`. It checks no signature: `validateVc` does. */
export function parseVc(credential: string | object): ParsedVc {
  return readCredential(credential).credential;
}
