// node test/soak/soak.mjs [seconds]: drives two workers under faults, then checks that nothing was lost or wrongly signed.
import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { AssayClient, walletFromKey } from "assay-vc/client";
import { parseVc, validateVc } from "assay-vc/verify";
import { loadContract } from "../../dist/solidity/index.js";
import { startCluster } from "./cluster.mjs";

const seconds = Math.min(Number(process.argv[2] ?? 240), 3600);
const CLIENTS = 6;
const MAX_STEPS = 1_000_000;
const FORMATS = ["litentry", "vc2", "jwt", "sd-jwt"];

const { bytecode } = await loadContract(fileURLToPath(new URL("Score.sol", import.meta.url)));
const cluster = await startCluster();
const clients = cluster.workers.map(({ url }) => new AssayClient({ url, token: cluster.token, timeoutMs: 20_000 }));
const { id: workerId } = await clients[0].info();
const acknowledged = { deployments: [], links: [], credentials: [], revocations: new Set(), retirements: new Set() };
const [revocationsTried, refusals] = [new Set(), {}];
const uses = [];

const newWallet = () => walletFromKey(randomBytes(32).toString("hex"));

async function deploy(client) {
  acknowledged.deployments.push(
    (await client.deploy({ name: "Score", bytecode, secrets: [`http://${cluster.provider.host}/`] })).id,
  );
}

async function link(client) {
  const [owner, other] = [newWallet(), newWallet()];
  await client.link(owner, other);
  acknowledged.links.push({ owner, other });
}

async function revoke(client) {
  const { credentialId: id } = acknowledged.credentials.at(-1) ?? {};
  if (!id) return;
  revocationsTried.add(id);
  await client.revoke({ id });
  acknowledged.revocations.add(id);
}

/** Retires an assertion that requests are still being made for, and revokes all that it has issued. */
async function retire(client) {
  const id = acknowledged.deployments.at(-1);
  revocationsTried.add(id);
  await client.retire(id);
  await client.revoke({ assertion: id });
  acknowledged.retirements.add(id);
  await Promise.all([deploy(client), deploy(client)]);
}

/** Signs one request, and sends it to both workers at once. */
async function request(_, step) {
  const signer = Object.assign(new AssayClient({ url: cluster.workers[0].url }), {
    info: async () => ({ id: workerId }),
    call: async (_, params) => params,
  });
  const params = await signer.requestVcs(newWallet(), [{ id: acknowledged.deployments.at(-1 - (step % 2)) }], {
    format: FORMATS[step % 4],
  });
  const use = { params, count: 0 };
  uses.push(use);
  await Promise.all(clients.map((client) => send(client, use).catch(noteRefusal)));
}

async function send(client, use) {
  const [result] = await client.call("request-vc", use.params);
  use.count++;
  if (result.error) throw result.error;
  acknowledged.credentials.push(result);
}

function noteRefusal({ code }) {
  refusals[code] = (refusals[code] ?? 0) + 1;
}

let steps = 0;
let [isRunning, isPaused, isRevoking] = [true, false, true];
async function until(condition) {
  for (let waits = 0; !condition(); waits++) {
    if (waits > 1200) throw new Error("The workers made no progress for a minute.");
    await sleep(50);
  }
}

async function drive() {
  while (isRunning && steps < MAX_STEPS) {
    await until(() => !isPaused);
    const step = steps++;
    const act = step % 199 === 0 ? deploy : step % 11 === 0 ? link : step % 13 === 0 && isRevoking ? revoke : request;
    await Promise.all([act(clients[step % 2], step).catch(noteRefusal), sleep(20)]);
  }
}

async function residentMb({ url }) {
  return (
    Number(/^process_resident_memory_bytes (\d+)/m.exec(await (await fetch(`${url}/metrics`)).text())[1]) / 2 ** 20
  );
}

const count = async (items, isWrong) => {
  let wrong = 0;
  for (const item of items) if (await isWrong(item).catch(() => true)) wrong++;
  return wrong;
};
const verify = (credential) => validateVc(credential, { trust: [cluster.workers[0].url] });

/** What the workers acknowledge after a backup is lost with their database. None of it may then pass for good. */
async function restoreUnderLoad() {
  const lengths = () =>
    Object.fromEntries(["deployments", "links", "credentials"].map((name) => [name, acknowledged[name].length]));
  await until(() => acknowledged.credentials.length > 20);
  const safe = lengths();
  let firstLost;
  // Nothing older is revoked meanwhile: no store could know of that.
  isRevoking = false;
  await sleep(1000);
  await cluster.restoreBackup(async () => {
    await sleep(1000);
    firstLost = acknowledged.credentials.length;
    await until(() => acknowledged.credentials.length > firstLost + 20);
    for (const { credentialId: id } of acknowledged.credentials.slice(-10)) await clients[0].revoke({ id });
    isPaused = true;
  });
  const lost = acknowledged.credentials.slice(firstLost);
  const inDoubt = acknowledged.credentials.slice(safe.credentials);
  for (const [name, length] of Object.entries(safe)) acknowledged[name].length = length;
  const vouchedFor = await count(lost, async ({ credential }) => (await verify(credential)).isValid);
  for (const each of inDoubt) {
    revocationsTried.add(each.credentialId);
    await clients[1].revoke({ credential: each.credential });
    acknowledged.revocations.add(each.credentialId);
    acknowledged.credentials.push(each);
  }
  [isPaused, isRevoking] = [false, true];
  return { lost: lost.length, vouchedFor };
}

await Promise.all([deploy(clients[0]), deploy(clients[1])]);
const driving = Promise.all(Array.from({ length: CLIENTS }, drive));
// This restarts both workers. After it only the second is killed, so that the first lives long enough to show a leak.
const restored = await restoreUnderLoad();
const end = Date.now() + seconds * 1000;
const memory = [];
let rounds = 0;
for (; rounds === 0 || Date.now() < end; rounds++) {
  const faults = [
    () => retire(clients[rounds % 2]).catch(noteRefusal),
    cluster.failProvider,
    () => cluster.restartWorker(cluster.workers[1]),
    cluster.crashDatabase,
  ];
  for (const fault of faults) {
    await fault();
    await sleep(1500);
    memory.push(await residentMb(cluster.workers[0]));
  }
}
isRunning = false;
await driving;
// Once more, now that both workers and the database have been restarted.
for (const use of uses.slice(-500)) await send(clients[0], use).catch(() => {});

const listed = new Set((await clients[1].list()).map(({ id }) => id));
const isRevoked = async (id) => (await clients[1].call("status", { id })).revoked;
async function failsToVerify({ id, credential, credentialId }) {
  const { isValid, stages } = await verify(credential);
  if (!(await isRevoked(credentialId))) return !isValid;
  return (
    !(revocationsTried.has(credentialId) || revocationsTried.has(id)) ||
    stages.find(({ result }) => result === "failed")?.message !== "It has been revoked."
  );
}
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const quarter = (index) =>
  mean(memory.slice(Math.floor((index * memory.length) / 4), Math.ceil(((index + 1) * memory.length) / 4)));

const places = acknowledged.credentials.flatMap(({ credential }) => {
  const { credentialStatus: bit, status } = parseVc(credential).document;
  const [url, index] = bit
    ? [bit.statusListCredential, bit.statusListIndex]
    : [status?.status_list.uri, status?.status_list.idx];
  return url ? `${url.split("/").at(-2)} ${index}` : [];
});

const problems = {
  "deployments lost": acknowledged.deployments.filter((id) => !listed.has(id)).length,
  "links lost": await count(
    acknowledged.links,
    async ({ owner, other }) => (await clients[1].identities(owner))[1]?.did !== other.identity,
  ),
  "revocations lost": await count(acknowledged.revocations, async (id) => !(await isRevoked(id))),
  "credentials that outlived their assertion's revocation": await count(
    acknowledged.credentials.filter(({ id }) => acknowledged.retirements.has(id)),
    async ({ credentialId }) => !(await isRevoked(credentialId)),
  ),
  "credentials that a restored store vouched for, unknown": restored.vouchedFor,
  "status places given twice": places.length - new Set(places).size,
  "credentials off the record, or not verifying": await count(acknowledged.credentials, failsToVerify),
  "credentials signed on a failed answer": acknowledged.credentials.filter(
    ({ credential }) => !parseVc(credential).claim.value,
  ).length,
  "requests that worked twice": uses.filter((use) => use.count > 1).length,
  "workers that died by themselves": cluster.workers.reduce((sum, { crashes }) => sum + crashes, 0),
  // A short run is all warm-up, so it can show only a gross leak.
  "memory that grew": Number(quarter(3) > quarter(1) * (seconds < 120 ? 2 : 1.15)),
  "kinds of work that never happened": [
    ...Object.values(acknowledged).map((done) => done.size ?? done.length),
    refusals.provider_failed,
    restored.lost,
  ].filter((done) => !done).length,
};
await cluster.close();

const done = Object.fromEntries(
  Object.entries(acknowledged).map(([name, items]) => [name, items.size ?? items.length]),
);
const residentMbByQuarter = [0, 1, 2, 3].map((index) => Math.round(quarter(index)));
console.log(
  JSON.stringify(
    {
      seconds,
      roundsOfFaults: rounds,
      signedRequests: uses.length,
      acknowledged: done,
      lostWithTheDatabase: restored.lost,
      refusals,
      residentMbByQuarter,
      problems,
    },
    null,
    2,
  ),
);
process.exit(Object.values(problems).some(Boolean) ? 1 : 0);
