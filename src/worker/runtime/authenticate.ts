// Authenticates a call, either by an organisation's token or by the signature of its subject's wallet.

import type { MethodWith, Params } from "../../api/index.js";
import { DEFAULT_ORG, type Permission, permissions } from "../../api/index.js";
import type { JsonObject, Lease } from "../../common/index.js";
import { AssayError, nowSeconds } from "../../common/index.js";
import { type Identity, isWallet, MAX_REQUEST_SECONDS, parseIdentity, requestText } from "../../identity/index.js";
import { isSignedBy } from "../../identity/signatures.js";
import type { TokenRecord } from "../../store/index.js";
import type { Gate } from "./gate.js";
import type { Caller } from "./rates.js";
import type { Worker } from "./worker.js";

/** Where a call came from, with the token, error gate and memory lease that the server attaches to it. */
export interface Origin extends Caller {
  token?: string;
  gate: Gate;
  /** Counts the memory that the call holds, until it has been answered. */
  lease: Lease;
}

const refuse = (message: string): AssayError => new AssayError("unauthorized", message);

export async function authenticateToken(
  { store, org }: Pick<Worker, "org" | "store">,
  permission: Permission,
  { token }: Origin,
): Promise<TokenRecord> {
  if (!token) throw refuse("This needs a token. Give it as --token or ASSAY_TOKEN, or as a Bearer header.");
  const found = await store.tokens.findLive(token, nowSeconds());
  if (!found || found.kind === "client")
    throw refuse("The token is not one of this worker's, or has been revoked or has expired.");
  // At the root URL, a token acts for its own organisation. Under another organisation's path it is refused, since its
  // user would expect it to act for that organisation.
  const isForeign = org !== DEFAULT_ORG && org !== found.org;
  if (isForeign || (permission === "operate" && found.org !== DEFAULT_ORG))
    throw new AssayError("forbidden", "The token is another organisation's.");
  const allowed: readonly string[] = permissions[permission];
  if (!allowed.includes(found.role))
    throw new AssayError("forbidden", `This needs the role ${allowed.join(" or ")}, and the token has ${found.role}.`);
  return found;
}

/** `sent` is the params as they arrived, which is what the subject signed. The nonce is spent here. */
export async function authenticateSubject(
  worker: Pick<Worker, "dev" | "issuer" | "rates" | "store">,
  method: string,
  sent: JsonObject,
  origin: Origin,
  cost: number,
): Promise<Identity> {
  const { subject: name, auth, ...args } = sent as Params<MethodWith<"subject">>;
  const subject = parseIdentity(name);
  if (!isWallet(subject)) {
    throw new AssayError("invalid_input", `The subject must be a wallet, since a ${subject.kind} account cannot sign.`);
  }
  if (!auth) {
    if (!worker.dev || !origin.isLocal)
      throw refuse("The request must be signed by its subject. Give the key as --key-file, or a wallet to the client.");
    worker.rates.admitSubject(subject.did, origin, cost);
    return subject;
  }
  const { nonce, expires, signature } = auth;
  const expiresAt = Date.parse(expires) / 1000;
  if (expiresAt <= nowSeconds()) throw refuse(`The request expired at ${expires}. Sign a new one.`);
  if (expiresAt > nowSeconds() + MAX_REQUEST_SECONDS) {
    throw refuse(`A request must expire within ${MAX_REQUEST_SECONDS} seconds. Is your clock right?`);
  }
  const text = requestText({ worker: worker.issuer.did, method, subject: subject.did, args, nonce, expires });
  if (!isSignedBy(subject, text, signature)) {
    const problem = "The signature is not the subject's, or was made for another worker or other arguments.";
    throw new AssayError("unauthorized", `${problem} details.expected has the text to sign.`, {
      details: { expected: text },
    });
  }
  if (!(await worker.store.nonces.spend(subject.did, nonce, expiresAt))) {
    throw refuse(
      "This request has been used already, or may be from before a restore. Sign a new one, for five minutes.",
    );
  }
  // Charges the rate after spending the nonce, or anyone could resend a request to use up the subject's allowance.
  worker.rates.admitSubject(subject.did, origin, cost);
  return subject;
}
