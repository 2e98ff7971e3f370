// Builds the texts that a wallet signs to authorise a request, or to agree to being linked.

import canonicalize from "canonicalize";

/** The longest that a signed request may stay usable. Its nonce is remembered for as long. */
export const MAX_REQUEST_SECONDS = 15 * 60;

interface RequestToSign {
  worker: string;
  method: string;
  subject: string;
  /** The params, without `subject` and `auth`. */
  args: object;
  nonce: string;
  expires: string;
}

/** What a subject's wallet shows and signs. No field can hold a line break, so no two requests share a text. */
export function requestText({ worker, method, subject, args, nonce, expires }: RequestToSign): string {
  return [
    "Assay request. Signing it costs nothing and moves no assets.",
    "",
    `Worker: ${worker}`,
    `Method: ${method}`,
    `Subject: ${subject}`,
    `Arguments: ${canonicalize(args)}`,
    `Nonce: ${nonce}`,
    `Expires: ${expires}`,
  ].join("\n");
}

interface LinkToSign {
  worker: string;
  owner: string;
  account: string;
  challenge: string;
}

/** What a wallet signs to agree to being linked. */
export function linkText({ worker, owner, account, challenge }: LinkToSign): string {
  return [
    "Assay link. Sign only if both accounts are yours: the owner will get credentials for what this account holds.",
    "",
    `Worker: ${worker}`,
    `Owner: ${owner}`,
    `Account: ${account}`,
    `Challenge: ${challenge}`,
  ].join("\n");
}
