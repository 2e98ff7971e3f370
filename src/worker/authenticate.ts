import type { MethodWith, Params } from "../common/api.js";
import { nowSeconds } from "../common/clock.js";
import { AssayError } from "../common/errors.js";
import type { JsonObject } from "../common/json.js";
import { type Identity, isWallet, parseIdentity } from "../identity/identity.js";
import { MAX_REQUEST_SECONDS, requestText } from "../identity/signed-request.js";
import { isSignedBy } from "../identity/wallets.js";
import type { Worker } from "./worker.js";

/** What the transport knows of a call. */
export interface Origin {
  token?: string;
  /** From this machine, and not from another site's page. */
  isLocal: boolean;
}

const refuse = (message: string): AssayError => new AssayError("unauthorized", message);

export async function authenticateToken({ store }: Worker, { token }: Origin): Promise<{ id: string }> {
  if (!token) throw refuse("This needs a token. Give it as --token or ASSAY_TOKEN, or as a Bearer header.");
  const holder = await store.tokens.find(token);
  if (!holder) throw refuse("The token is not one of this worker's.");
  return holder;
}

/** `sent` is the params as they arrived, which is what the subject signed. The nonce is spent here. */
export async function authenticateSubject(
  worker: Worker,
  method: string,
  sent: JsonObject,
  origin: Origin,
): Promise<Identity> {
  const { subject: name, auth, ...args } = sent as Params<MethodWith<"subject">>;
  const subject = parseIdentity(name);
  if (!isWallet(subject)) {
    throw new AssayError("invalid_input", `The subject must be a wallet, since a ${subject.kind} account cannot sign.`);
  }
  if (!auth) {
    if (worker.dev && origin.isLocal) return subject;
    throw refuse("The request must be signed by its subject. Give the key as --key-file, or a wallet to the client.");
  }
  const { nonce, expires, signature } = auth;
  const expiresAt = Date.parse(expires) / 1000;
  if (expiresAt <= nowSeconds()) throw refuse(`The request expired at ${expires}. Sign a new one.`);
  if (expiresAt > nowSeconds() + MAX_REQUEST_SECONDS) {
    throw refuse(`A request must expire within ${MAX_REQUEST_SECONDS} seconds. Is your clock right?`);
  }
  const text = requestText({ worker: worker.issuer.did, method, subject: subject.did, args, nonce, expires });
  if (!isSignedBy(subject, text, signature)) {
    throw refuse("The signature is not the subject's, or was made for another worker or other arguments.");
  }
  if (!(await worker.store.nonces.spend(subject.did, nonce, expiresAt))) {
    throw refuse("This request has been used already. Sign a new one.");
  }
  return subject;
}
