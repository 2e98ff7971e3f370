// Calls a worker's JSON-RPC API, signing a subject's requests and encrypting a deployer's secrets on the way.

import { randomBytes } from "@noble/hashes/utils.js";
import { hex } from "@scure/base";
import type { Method, MethodWith, Params, Result } from "../api/index.js";
import { checkedToken, encryptSecrets, rpcRequest, rpcResult, rpcUrl } from "../api/index.js";
import {
  AssayError,
  codeHashOf,
  fromHex,
  isoTime,
  messageOf,
  nowSeconds,
  reviveError,
  SIGNATURE_SECONDS,
  toHex,
} from "../common/index.js";
import { linkText, parseIdentity, requestText } from "../identity/index.js";
import type { Wallet } from "../identity/wallets.js";

export interface ClientOptions {
  url: string;
  /** An API token, for the methods that need one, such as `deploy` and `revoke`. */
  token?: string;
  /**
   * The worker's did:key. If given, the client refuses to sign a request for, or encrypt secrets to, another worker.
   */
  workerId?: string;
  /** How long each call may take. 90 seconds unless given. */
  timeoutMs?: number;
}

/** A wallet that signs the request, or a bare identity for an unsigned request, which only a `--dev` worker takes. */
export type Subject = Wallet | string;

export type Wanted = Omit<Params<"request-vc">["assertions"][number], "params"> & { params?: Uint8Array | string };

export type Deployment = Omit<Params<"deploy">, "bytecode" | "secrets" | "abi" | "schema"> & {
  schema?: object;
  bytecode: Uint8Array | string;
  abi?: readonly unknown[];
  secrets?: readonly string[];
};

export type RequestOptions = Omit<Params<"request-vc">, "subject" | "auth" | "assertions" | "offer">;

export type OfferOptions = Omit<RequestOptions, "holder"> & Params<"request-vc">["offer"];

type Answer = Result<"request-vc">[number];
type Issued = Extract<Answer, { credential: string }>;
type Offered = Extract<Answer, { offer: object }>;
type Refused = Extract<Answer, { error: object }>;

const POLL_MS = 1000;

const didOf = (subject: Subject): string => parseIdentity(typeof subject === "string" ? subject : subject.identity).did;

const asHex = (value: Uint8Array | string): string => (typeof value === "string" ? value : toHex(value));

function granted<T extends Issued | Offered>([result]: (T | Refused)[]): T {
  if (!result) throw new AssayError("internal", "The worker gave no result.");
  if (result.error) throw reviveError({ ...result.error, details: { ...result.error.details, logs: result.logs } });
  return result;
}

/** A worker's API, for Node and browsers. Every failure is an `AssayError`. */
export class AssayClient {
  readonly #options: ClientOptions;
  readonly #url: string;
  #info?: Result<"info">;

  constructor(options: ClientOptions) {
    this.#options = { ...options, token: checkedToken(options.token ?? "") };
    this.#url = rpcUrl(options.url);
  }

  /** Calls any method as it is. */
  async call<M extends Method>(method: M, params: Params<M>): Promise<Result<M>> {
    const { token, timeoutMs = 90_000 } = this.#options;
    let body: string;
    try {
      const response = await fetch(this.#url, {
        method: "POST",
        headers: { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) },
        body: rpcRequest(method, params),
        redirect: "error",
        signal: AbortSignal.timeout(timeoutMs),
      });
      body = await response.text();
    } catch (error) {
      const cause = messageOf((error as Error).cause ?? error) || messageOf(error);
      const message = `Cannot reach the worker at ${this.#url} (${cause}). Is it running, and is the URL right?`;
      throw new AssayError("unavailable", message, { retryable: true, cause: error });
    }
    return rpcResult(body, this.#url) as Result<M>;
  }

  /** Calls a method on a subject's behalf, with a signature that works once. */
  async callAs<M extends MethodWith<"subject">>(
    subject: Subject,
    method: M,
    args: Omit<Params<M>, "subject" | "auth">,
  ): Promise<Result<M>> {
    const did = didOf(subject);
    if (typeof subject === "string") return this.call(method, { ...args, subject: did } as Params<M>);
    const { id: worker } = await this.info();
    const once = { nonce: hex.encode(randomBytes(16)), expires: isoTime(nowSeconds() + SIGNATURE_SECONDS) };
    const signature = await subject.signMessage(requestText({ worker, method, subject: did, args, ...once }));
    return this.call(method, { ...args, subject: did, auth: { ...once, signature } } as Params<M>);
  }

  async info(): Promise<Result<"info">> {
    const info = this.#info ?? (await this.call("info", {}));
    const { workerId = info.id } = this.#options;
    if (info.id !== workerId) throw new AssayError("unauthorized", `The worker is ${info.id}, not ${workerId}.`);
    this.#info = info;
    return info;
  }

  /** One credential. A refusal is thrown. */
  async requestVc(subject: Subject, assertion: Wanted, options: RequestOptions = {}): Promise<Issued> {
    return granted<Issued>(await this.requestVcs(subject, [assertion], options));
  }

  /** Several under one signature. Each result holds a `credential` or an `error`. */
  requestVcs(
    subject: Subject,
    assertions: readonly Wanted[],
    options: RequestOptions = {},
  ): Promise<(Issued | Refused)[]> {
    return this.#request<Issued>(subject, assertions, options);
  }

  /** A link and a QR code, by which a wallet takes one credential. A refusal is thrown. */
  async requestOffer(subject: Subject, assertion: Wanted, options: OfferOptions = {}): Promise<Offered> {
    return granted<Offered>(await this.requestOffers(subject, [assertion], options));
  }

  /** Several under one signature. Each result holds an `offer` or an `error`. */
  requestOffers(
    subject: Subject,
    assertions: readonly Wanted[],
    { txCode, ...options }: OfferOptions = {},
  ): Promise<(Offered | Refused)[]> {
    return this.#request<Offered>(subject, assertions, { ...options, offer: { txCode } });
  }

  #request<T extends Answer>(
    subject: Subject,
    assertions: readonly Wanted[],
    options: RequestOptions & Pick<Params<"request-vc">, "offer">,
  ): Promise<(T | Refused)[]> {
    return this.callAs(subject, "request-vc", {
      ...options,
      assertions: assertions.map(({ params, ...rest }) => ({ ...rest, ...(params && { params: asHex(params) }) })),
    }) as Promise<(T | Refused)[]>;
  }

  /** Waits until a `present-request` has been answered or has expired. If `signal` aborts first, it is still `pending`. */
  async verdict(id: string, { signal }: { signal?: AbortSignal } = {}): Promise<Result<"present-get">> {
    let request = await this.call("present-get", { id });
    while (request.status === "pending" && !signal?.aborted) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      request = await this.call("present-get", { id }).catch((error: AssayError) =>
        // A worker that is restarting or busy does not end the wait, while there is time left.
        error.retryable && Date.now() < Date.parse(request.expires) ? request : Promise.reject(error),
      );
    }
    return request;
  }

  /** What `identity` must post (`challenge`) or, if it is a wallet, sign (`text`) to be linked to `owner`. */
  async linkChallenge(owner: string, identity: string): Promise<Result<"link-challenge"> & { text: string }> {
    const { id: worker } = await this.info();
    const made = await this.call("link-challenge", { owner, identity });
    // The client writes the text to sign, so that a worker cannot have a wallet sign words of the worker's choosing.
    if (!/^assay-[0-9a-f]+$/.test(made.challenge))
      throw new AssayError("internal", "The worker's challenge is malformed.");
    const text = linkText({ worker, owner: didOf(owner), account: didOf(identity), challenge: made.challenge });
    return { ...made, text };
  }

  /** Links a wallet, which is asked to sign; or any account, with a proof that has been made already. */
  async link(owner: Subject, other: Subject, proof?: Params<"link">["proof"]): Promise<Result<"link">> {
    const identity = didOf(other);
    if (proof) return this.callAs(owner, "link", { identity, proof });
    if (typeof other === "string") throw new AssayError("invalid_input", "Linking needs the other wallet, or a proof.");
    const { challenge, text } = await this.linkChallenge(didOf(owner), identity);
    return this.link(owner, other, { challenge, signature: await other.signMessage(text) });
  }

  identities(owner: Subject): Promise<Result<"identities">> {
    return this.callAs(owner, "identities", {});
  }

  deactivate(owner: Subject, identity: string): Promise<Result<"deactivate">> {
    return this.callAs(owner, "deactivate", { identity });
  }

  reactivate(owner: Subject, identity: string): Promise<Result<"reactivate">> {
    return this.callAs(owner, "reactivate", { identity });
  }

  unlink(subject: Subject, identity: string): Promise<Result<"unlink">> {
    return this.callAs(subject, "unlink", { identity });
  }

  /** Secrets are encrypted here, to the worker's key. */
  async deploy({ bytecode, secrets = [], abi, schema, ...rest }: Deployment): Promise<Result<"deploy">> {
    const code = fromHex(asHex(bytecode), "The bytecode");
    const { encryptionKey } = await this.info();
    return this.call("deploy", {
      ...rest,
      bytecode: toHex(code),
      schema: schema && { ...schema },
      // The worker uses the ABI only to name a custom error when the contract reverts.
      abi: abi?.filter((entry) => (entry as { type?: string }).type === "error"),
      secrets: secrets.length > 0 ? await encryptSecrets(secrets, codeHashOf(code), encryptionKey) : undefined,
    });
  }

  /** Replaces all of an assertion's secrets. */
  async rotateSecrets(id: string, secrets: readonly string[]): Promise<Result<"rotate-secrets">> {
    const wanted = hex.encode(fromHex(id, "An assertion's id", 20));
    const { codeHash = "" } = (await this.list()).find((each) => each.id === wanted) ?? {};
    return this.call("rotate-secrets", {
      id,
      secrets: await encryptSecrets(secrets, codeHash, (await this.info()).encryptionKey),
    });
  }

  revoke(which: { id: string } | { credential: string } | { assertion: string }): Promise<Result<"revoke">> {
    return this.call("revoke", which);
  }

  list(): Promise<Result<"list">> {
    return this.call("list", {});
  }

  retire(id: string): Promise<Result<"retire">> {
    return this.call("retire", { id });
  }
}
