// Translates the worker's errors into Litentry's error variants, shortening their text to 100 bytes.

import type { ErrorData } from "../common/index.js";
import { bare, type Detail } from "./replies.js";

const MAX_TEXT_BYTES = 100;

/** A refusal that exists only in Litentry's protocol, and so has no `AssayError` code. */
export class Refusal extends Error {
  constructor(readonly detail: Detail) {
    super(detail.tag);
  }
}

const ruleNames = new Map<unknown, string>([
  ["already_linked", "IdentityAlreadyLinked"],
  ["self_link", "LinkPrimeIdentityDisallowed"],
  ["wrong_networks", "WrongWeb3NetworkTypes"],
  ["graph_full", "IDGraphLenLimitReached"],
]);

const fitting = (text: string, bytes: number): string =>
  text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);

/** Cuts the middle out of long hex keys, since one DID can use up nearly all of `MAX_TEXT_BYTES`. */
const withShortKeys = (text: string): string => text.replace(/(0x[0-9a-f]{6})[0-9a-f]{30,}([0-9a-f]{4})/g, "$1...$2");

/**
 * Shortens a message to `MAX_TEXT_BYTES`, at the end of a sentence or else of a word. A retryable error starts with
 * "Please try again.", and the message's own advice to retry is dropped.
 */
export function shortText({ message, retryable }: Pick<ErrorData, "message" | "retryable">): string {
  const advice = retryable ? "Please try again. " : "";
  const whole = retryable ? message.replace(/ Try again( later)?\./, "").replace(/ Try again in /, " Wait ") : message;
  const room = MAX_TEXT_BYTES - advice.length;
  const text = fitting(whole, room) === whole ? whole : withShortKeys(whole);
  if (fitting(text, room) === text) return advice + text;
  const sentences = /^.*\.(?= )/s.exec(fitting(text, room + 1))?.[0];
  return advice + (sentences ?? `${fitting(text, room - 3).replace(/(?<=\S)[,:;]? \S*$/, "")}...`);
}

export function detailOf(error: ErrorData): Detail {
  const reason = error.details?.reason;
  if (reason === "wrong_author") return bare("wrongWeb2Handle");
  const isProviders = error.code === "provider_failed" || reason === "no_post";
  return { tag: isProviders ? "dataProviderError" : "stfError", value: ruleNames.get(reason) ?? shortText(error) };
}

/** Returns the result of `read`. If `read` throws, throws a `Refusal` with `detail` instead. */
export function readOr<T>(detail: Detail, read: () => T): T {
  try {
    return read();
  } catch {
    throw new Refusal(detail);
  }
}
