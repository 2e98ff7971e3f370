// The worker's errors in Litentry's terms.
import type { ErrorData } from "../common/index.js";
import { bare, type Detail } from "./replies.js";

const MAX_TEXT_BYTES = 100;

/** A refusal that only this wire makes, and so has no `AssayError`. */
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

/** A DID can fill the room alone, and leave none for what is said about it. */
const withShortKeys = (text: string): string => text.replace(/(0x[0-9a-f]{6})[0-9a-f]{30,}([0-9a-f]{4})/g, "$1...$2");

/** As many whole sentences as fit, or else whole words. The advice to try again comes first, and once. */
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

/** What `read` gives, with its complaint about the input put as `detail`. */
export function readOr<T>(detail: Detail, read: () => T): T {
  try {
    return read();
  } catch {
    throw new Refusal(detail);
  }
}
