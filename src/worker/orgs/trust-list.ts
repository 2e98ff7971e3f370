import type { Params, Result } from "../../api/methods.js";
import { AssayError } from "../../common/errors.js";
import type { Worker } from "../runtime/worker.js";

type TrustList = Result<"trust-list">;

export async function trustList({ store: { orgs }, org, issuer }: Worker): Promise<TrustList> {
  const published = (await orgs.find(org))?.publishesTrust;
  return { issuers: await orgs.trusted(org), ...(published && { url: `${issuer.endpoint}/trusted-issuers` }) };
}

export async function publishedTrustList(worker: Worker): Promise<Pick<TrustList, "issuers">> {
  const { issuers, url } = await trustList(worker);
  if (!url) throw new AssayError("not_found", "This organisation does not publish a list of trusted issuers.");
  return { issuers };
}

export async function addTrust(worker: Worker, issuer: Params<"trust-add">): Promise<TrustList> {
  await worker.store.orgs.trust(worker.org, issuer);
  return trustList(worker);
}

export async function removeTrust(worker: Worker, { did }: Params<"trust-remove">): Promise<TrustList> {
  if (!(await worker.store.orgs.distrust(worker.org, did)))
    throw new AssayError("not_found", `${did} is not on the list.`);
  return trustList(worker);
}

export async function publishTrust(worker: Worker, { published }: Params<"trust-publish">): Promise<TrustList> {
  await worker.store.orgs.publishTrust(worker.org, published);
  return trustList(worker);
}
