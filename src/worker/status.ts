import { createHmac } from "node:crypto";
import type { Params, Result } from "../common/api.js";
import { isoTime, nowSeconds } from "../common/clock.js";
import { AssayError } from "../common/errors.js";
import type { ListKind } from "../vc/status/bits.js";
import { LIST_CACHE_SECONDS, LIST_SIZE, signStatusList } from "../vc/status/publish.js";
import { ownAssertion } from "./deployments.js";
import type { Worker } from "./worker.js";

export { LIST_CACHE_SECONDS };

export interface StatusPlace {
  list: number;
  index: number;
  url: string;
}

const HALF_BITS = Math.log2(LIST_SIZE) / 2;
const ROUNDS = 10;

const listUrl = ({ issuer }: Worker, list: number): string => `${issuer.endpoint}/status/${list}`;

/** A keyed Feistel network: every position gets its own index, and without the key the indexes show no order. */
export function shuffled(key: Uint8Array, list: string, position: number): number {
  const mask = 2 ** HALF_BITS - 1;
  let [left, right] = [position >> HALF_BITS, position & mask];
  for (let round = 0; round < ROUNDS; round++) {
    const noise = createHmac("sha256", key).update(`${list} ${round} ${right}`).digest().readUInt16BE();
    [left, right] = [right, left ^ (noise & mask)];
  }
  return (left << HALF_BITS) | right;
}

/** No two credentials ever get one place, on any worker. A full list is followed by the next. */
export async function nextStatusPlace(worker: Worker): Promise<StatusPlace> {
  const count = await worker.store.credentials.takePosition(worker.org);
  const list = Math.floor(count / LIST_SIZE);
  return {
    list,
    index: shuffled(worker.statusKey, `${worker.org} ${list}`, count % LIST_SIZE),
    url: listUrl(worker, list),
  };
}

export async function statusList(worker: Worker, list: number, kind: ListKind): Promise<string> {
  const { credentials } = worker.store;
  if (list * LIST_SIZE >= (await credentials.positionsTaken(worker.org)))
    throw new AssayError("not_found", "There is no such status list.");
  // Dated to the start of a period that is over, so that it keeps its bytes for a while, and no verifier's clock finds it early.
  const from = (Math.floor(nowSeconds() / LIST_CACHE_SECONDS) - 1) * LIST_CACHE_SECONDS;
  return signStatusList(
    kind,
    `${listUrl(worker, list)}/${kind}`,
    await credentials.revokedIndexes(worker.org, list),
    worker.issuer,
    from,
  );
}

/** Hex ids and UUIDs are taken in any case, with or without their prefix. */
function credentialId(typed: string): string {
  const id = typed.trim().toLowerCase();
  if (/^[0-9a-f]{64}$/.test(id)) return `0x${id}`;
  return /^[0-9a-f-]{36}$/.test(id) ? `urn:uuid:${id}` : id;
}

export async function status({ store, org }: Worker, { id }: Params<"status">): Promise<Result<"status">> {
  const record = await store.credentials.find(org, credentialId(id));
  if (!record) throw new AssayError("not_found", "This worker has issued no credential with that id.");
  return {
    revoked: record.revokedAt !== undefined,
    ...(record.revokedAt !== undefined && { revokedAt: isoTime(record.revokedAt) }),
  };
}

export async function revoke(worker: Worker, { id, assertion }: Params<"revoke">): Promise<Result<"revoke">> {
  const { store, org } = worker;
  if (id !== undefined && assertion === undefined) {
    await status(worker, { id });
    return { revoked: await store.credentials.revoke(org, "id", credentialId(id), nowSeconds()) };
  }
  if (id !== undefined || assertion === undefined)
    throw new AssayError("invalid_input", "Give either a credential's id or an assertion's.");
  await ownAssertion(worker, assertion);
  return { revoked: await store.credentials.revoke(org, "assertion_id", assertion, nowSeconds()) };
}
