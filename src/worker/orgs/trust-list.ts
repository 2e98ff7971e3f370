// Edits and publishes an organisation's list of trusted issuers.

import type { Params, Result } from "../../api/index.js";
import { AssayError } from "../../common/index.js";
import type { Worker } from "../runtime/worker.js";

type TrustList = Result<"trust-list">;

export async function trustList({
  store: { orgs },
  org,
  issuer,
}: Pick<Worker, "issuer" | "org" | "store">): Promise<TrustList> {
  const published = (await orgs.find(org))?.publishesTrust;
  return { issuers: await orgs.trusted(org), ...(published && { url: `${issuer.endpoint}/trusted-issuers` }) };
}

export async function publishedTrustList(
  worker: Pick<Worker, "issuer" | "org" | "store">,
): Promise<Pick<TrustList, "issuers">> {
  const { issuers, url } = await trustList(worker);
  if (!url) throw new AssayError("not_found", "This organisation does not publish a list of trusted issuers.");
  return { issuers };
}

export async function addTrust(
  worker: Pick<Worker, "issuer" | "org" | "store">,
  issuer: Params<"trust-add">,
): Promise<TrustList> {
  await worker.store.orgs.trust(worker.org, issuer);
  return trustList(worker);
}

export async function removeTrust(
  worker: Pick<Worker, "issuer" | "org" | "store">,
  { did }: Params<"trust-remove">,
): Promise<TrustList> {
  if (!(await worker.store.orgs.distrust(worker.org, did)))
    throw new AssayError("not_found", `${did} is not on the list.`);
  return trustList(worker);
}

export async function publishTrust(
  worker: Pick<Worker, "issuer" | "org" | "store">,
  { published }: Params<"trust-publish">,
): Promise<TrustList> {
  await worker.store.orgs.publishTrust(worker.org, published);
  return trustList(worker);
}
