// The worker's errors in Litentry's terms.
import type { ErrorData } from "../../common/errors.js";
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

/** Cut between characters. The advice goes first, since the end may be lost. */
export function shortText({ message, retryable }: Pick<ErrorData, "message" | "retryable">): string {
  const text = retryable ? `Please try again. ${message}` : message;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(MAX_TEXT_BYTES)).read);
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
