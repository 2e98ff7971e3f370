import { base58 } from "@scure/base";
import type { ZodType } from "zod";
import { api, type Method, type MethodWith, type Params, type Result } from "../common/api.js";
import { toHex } from "../common/bytes.js";
import type { JsonObject } from "../common/json.js";
import { validate } from "../common/validate.js";
import type { Identity } from "../identity/identity.js";
import { authenticateSubject, authenticateToken, type Origin } from "./authenticate.js";
import { catalog, deploy, list, retire } from "./deployments.js";
import { publicJwkOf } from "./keys.js";
import { activation, identities, link, linkChallenge, unlink } from "./linking.js";
import { requestVc } from "./request-vc.js";
import { revoke, status } from "./status.js";
import { version } from "./version.js";
import type { Worker } from "./worker.js";

type Caller<M> =
  M extends MethodWith<"anyone"> ? undefined : M extends MethodWith<"subject"> ? Identity : { id: string };
type Handler<M extends Method> = (worker: Worker, params: Params<M>, caller: Caller<M>) => Promise<Result<M>>;

async function info({ issuer, encryptionKey, dev }: Worker): Promise<Result<"info">> {
  return {
    id: issuer.did,
    publicKey: toHex(issuer.publicKey),
    encryptionKey: publicJwkOf(encryptionKey),
    mrenclave: base58.encode(issuer.mrenclave),
    attestation: "none",
    dev,
    version,
  };
}

const handlers: { [M in Method]: Handler<M> } = {
  info,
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
  list,
  retire,
};

export function isMethod(name: string): name is Method {
  return Object.hasOwn(api, name);
}

/** The one door to the use cases: every call is authenticated and validated here, as the API's table says. */
export async function call(worker: Worker, method: Method, sent: JsonObject, origin: Origin): Promise<unknown> {
  const { access, params: shape } = api[method];
  const holder = access === "anyone" || access === "subject" ? undefined : await authenticateToken(worker, origin);
  const params = validate(shape as ZodType, sent, `The params of ${method} are wrong`);
  const caller = access === "subject" ? await authenticateSubject(worker, method, sent, origin) : holder;
  return handlers[method](worker, params as never, caller as never);
}
