import { messageOf } from "../../common/errors.js";
import { isObject } from "../../common/json.js";
import { rpcRequest, rpcResult, rpcUrl } from "../../common/rpc-reply.js";
import { Budget } from "../budget.js";
import { readCredential } from "../parse.js";
import { checkJws, parseJws } from "../proofs/jws.js";
import {
  type CheckContext,
  ensure,
  invalid,
  listOf,
  type Reading,
  type StatusEntry,
  TOLERANCE_SECONDS,
} from "../reading.js";
import { checkDates, type Verdict } from "../stages.js";
import { decodeList, type ListKind, MAX_LIST_BYTES, statusAt } from "./bits.js";

type Place = Exclude<StatusEntry, { kind: "unread" }>;

type ListContext = CheckContext & { budget: Budget };

const MIN_BITSTRING_BYTES = 16 * 1024;
const MAX_ENTRIES = 8;

async function fetchList(url: string, { fetch, budget }: ListContext, accept?: string): Promise<string> {
  const text = await fetch(url, accept ? { accept } : {});
  budget.spend("characters to read", text.length);
  await budget.rest();
  return text.trim();
}

async function inflate(kind: ListKind, encoded: unknown, { budget }: ListContext): Promise<Uint8Array> {
  // Paid for first, so that a list which turns out to be too large is not free.
  budget.spend("bytes of status list", MAX_LIST_BYTES);
  const bits = await decodeList(kind, String(encoded));
  budget.spend("bytes of status list", bits.length - MAX_LIST_BYTES);
  return bits;
}

async function bitstringStatus(
  { url, index, purpose }: Place,
  issuer: string,
  context: ListContext,
): Promise<number | undefined> {
  const reading = readCredential(await fetchList(url, context));
  const { credential } = reading;
  const list = credential.document.credentialSubject;
  ensure(
    credential.types.some((type) => /^(BitstringStatusList|StatusList2021)Credential$/.test(type)) && isObject(list),
    "It is no status list.",
  );
  ensure(
    credential.issuer === issuer && (await reading.checkSignature(context)).includes(issuer),
    "It is not signed by the credential's issuer.",
  );
  // Otherwise another of the issuer's lists, where this bit is clear, could be served in its place.
  const name = credential.id ?? String(list.id ?? url).replace(/#.*/s, "");
  ensure(name === url && listOf(list.statusPurpose).includes(purpose), "It is another list, or for another purpose.");
  checkDates(credential, context.now);
  const bits = await inflate("bitstring", list.encodedList, context);
  ensure(bits.length >= MIN_BITSTRING_BYTES, "It is shorter than the standard allows.");
  return statusAt("bitstring", bits, index, 1);
}

async function tokenStatus({ url, index }: Place, issuer: string, context: ListContext): Promise<number | undefined> {
  const jws = parseJws(await fetchList(url, context, "application/statuslist+jwt"));
  const { sub, exp, iat, status_list: list } = jws.payload;
  ensure(
    jws.header.typ === "statuslist+jwt" && isObject(list) && [1, 2, 4, 8].includes(list.bits as number),
    "It is no status list.",
  );
  ensure(
    (await checkJws(jws, issuer, "assertionMethod", context)) === issuer,
    "It is not signed by the credential's issuer.",
  );
  ensure(sub === url, "It is another list.");
  const { now } = context;
  ensure(
    Number(exp ?? now) >= now - TOLERANCE_SECONDS && Number(iat ?? now) <= now + TOLERANCE_SECONDS,
    "It has expired, or is from the future.",
  );
  return statusAt("token", await inflate("token", list.lst, context), index, list.bits as number);
}

async function checkEntry(entry: StatusEntry, issuer: string, context: ListContext): Promise<void> {
  if (entry.kind === "unread") throw invalid(`Its status cannot be checked: ${entry.why}.`);
  const status = await (entry.kind === "token" ? tokenStatus : bitstringStatus)(entry, issuer, context).catch(
    (error) => {
      throw invalid(`Its status list cannot be used. ${messageOf(error)}`);
    },
  );
  ensure(status !== undefined, "Its index is past the end of its status list.");
  ensure(
    status === 0,
    entry.purpose === "suspension" || status === 2 ? "It has been suspended." : "It has been revoked.",
  );
}

/** The Litentry format names no list, so its worker is asked. */
async function askWorker(worker: string, id: string | undefined, { fetch }: CheckContext): Promise<boolean> {
  const url = rpcUrl(worker);
  const result = rpcResult(await fetch(url, { body: rpcRequest("status", { id }) }), url);
  ensure(isObject(result) && typeof result.revoked === "boolean", `${url} gave no status.`);
  return result.revoked;
}

/** `trustedWorker` is the URL by which the issuer was trusted, if it was by a worker's. */
export async function checkStatus(
  reading: Reading,
  trustedWorker: string | undefined,
  context: CheckContext,
): Promise<Verdict> {
  const { credential, statuses, workerUrl } = reading;
  const worker = credential.format === "litentry" ? (trustedWorker ?? workerUrl) : undefined;
  if (worker) {
    // With only the address in the credential to go by, this is a courtesy: the format itself promises no status.
    const revoked = await askWorker(worker, credential.id, context).catch((error) =>
      trustedWorker ? Promise.reject(error) : undefined,
    );
    if (revoked === undefined)
      return { skipped: "Its worker could not be asked. To insist, trust the worker by its URL." };
    ensure(!revoked, "It has been revoked.");
    return "Its worker says that it has not been revoked.";
  }
  if (statuses.length === 0) return { skipped: "It names no status." };
  ensure(statuses.length <= MAX_ENTRIES, `It has more than ${MAX_ENTRIES} status entries.`);
  const { fetch, now, budget = new Budget() } = context;
  for (const entry of statuses) await checkEntry(entry, credential.issuer, { fetch, now, budget });
  return "It has not been revoked.";
}
