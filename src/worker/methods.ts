import type { ZodType } from "zod";
import { api, type Method, type MethodWith, type Params, type Result } from "../api/methods.js";
import { walletApi } from "../api/wallet-methods.js";
import type { JsonObject } from "../common/json.js";
import { validate } from "../common/validate.js";
import type { Identity } from "../identity/identity.js";
import type { TokenRecord } from "../store/tokens.js";
import { catalog, deploy, list, retire, rotateSecrets } from "./assertions/deployments.js";
import { checkCount, orgsOf, requestVc } from "./credentials/request-vc.js";
import { revoke, status } from "./credentials/revoking.js";
import { activation, identities, link, linkChallenge, unlink } from "./graphs/linking.js";
import { audited } from "./orgs/audited.js";
import { audit, createOrg, listOrgs, orgInfo } from "./orgs/orgs.js";
import { createToken, listTokens, revokeToken } from "./orgs/tokens.js";
import { addTrust, publishTrust, removeTrust, trustList } from "./orgs/trust-list.js";
import { authenticateSubject, authenticateToken, type Origin } from "./runtime/authenticate.js";
import { attestation, info } from "./runtime/info.js";
import type { Worker } from "./runtime/worker.js";

type Caller<M> = M extends MethodWith<"anyone"> ? undefined : M extends MethodWith<"subject"> ? Identity : TokenRecord;
type Handler<M extends Method> = (
  worker: Worker,
  params: Params<M>,
  caller: Caller<M>,
  origin: Origin,
) => Promise<Result<M>>;

type WalletMethod = keyof typeof walletApi;

/** What the core leaves to others: asking wallets, and a `request-vc` that wants offers. */
export type WalletHandlers = { [M in WalletMethod | "request-vc"]: Handler<M> };

const handlers: { [M in Exclude<Method, WalletMethod>]: Handler<M> } = {
  info,
  attestation,
  catalog,
  "request-vc": requestVc,
  status,
  revoke,
  "link-challenge": linkChallenge,
  link,
  identities,
  deactivate: activation(false),
  reactivate: activation(true),
  unlink,
  deploy,
  "rotate-secrets": rotateSecrets,
  list,
  retire,
  "org-create": createOrg,
  "org-list": listOrgs,
  "org-info": orgInfo,
  "token-create": createToken,
  "token-list": listTokens,
  "token-revoke": revokeToken,
  audit,
  "trust-list": trustList,
  "trust-add": addTrust,
  "trust-remove": removeTrust,
  "trust-publish": publishTrust,
};

export function isMethod(name: string): name is Method {
  return Object.hasOwn(api, name);
}

/** The one door to the use cases: every call is authenticated and validated here, as the API's table says. */
export async function call(
  worker: Worker,
  method: Method,
  sent: JsonObject,
  origin: Origin,
  loadWallets: () => Promise<WalletHandlers>,
): Promise<unknown> {
  const { access, params: shape } = api[method];
  const validated = (): never => validate(shape as ZodType, sent, `The params of ${method} are wrong`) as never;
  const handle = async (acting: Worker, params: never, caller?: Identity | TokenRecord): Promise<unknown> => {
    const isForWallets = method in walletApi || (method === "request-vc" && sent.offer !== undefined);
    const table = (isForWallets ? await loadWallets() : handlers) as { [M in Method]: Handler<M> };
    return table[method](acting, params, caller as never, origin);
  };
  if (access === "anyone") return handle(worker, validated());

  if (access === "subject") {
    checkCount(worker, method === "request-vc" && sent.assertions);
    const params = validated();
    const runs = method === "request-vc" ? await orgsOf(worker, (params as Params<"request-vc">).assertions) : [];
    // Before the nonce is spent, so that the same signed request can be sent again.
    worker.queue.checkRoom(runs);
    return handle(worker, params, await authenticateSubject(worker, method, sent, origin, Math.max(runs.length, 1)));
  }

  const token = await authenticateToken(worker, access, origin);
  const params = validated();
  return audited(worker, token, method, params, () => handle(worker.as(token.org), params, token));
}
