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
const acknowledged = { deployments: [], links: [], credentials: [], revocations: new Set() };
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
let isRunning = true;
async function drive() {
  while (isRunning && steps < MAX_STEPS) {
    const step = steps++;
    const act = step % 199 === 0 ? deploy : step % 11 === 0 ? link : step % 13 === 0 ? revoke : request;
    await Promise.all([act(clients[step % 2], step).catch(noteRefusal), sleep(20)]);
  }
}

async function residentMb({ url }) {
  return (
    Number(/^process_resident_memory_bytes (\d+)/m.exec(await (await fetch(`${url}/metrics`)).text())[1]) / 2 ** 20
  );
}

// Only the second worker is killed more than once, so that the first lives long enough to show a leak.
await Promise.all([deploy(clients[0]), deploy(clients[1])]);
const driving = Promise.all(Array.from({ length: CLIENTS }, drive));
await cluster.restartWorker(cluster.workers[0]);
const end = Date.now() + seconds * 1000;
const memory = [];
let rounds = 0;
for (; rounds === 0 || Date.now() < end; rounds++) {
  for (const fault of [cluster.failProvider, () => cluster.restartWorker(cluster.workers[1]), cluster.crashDatabase]) {
    await fault();
    await sleep(1500);
    memory.push(await residentMb(cluster.workers[0]));
  }
}
isRunning = false;
await driving;
// Once more, now that both workers and the database have been restarted.
for (const use of uses.slice(-500)) await send(clients[0], use).catch(() => {});

const count = async (items, isWrong) => {
  let wrong = 0;
  for (const item of items) if (await isWrong(item).catch(() => true)) wrong++;
  return wrong;
};
const listed = new Set((await clients[1].list()).map(({ id }) => id));
const isRevoked = async (id) => (await clients[1].call("status", { id })).revoked;
async function failsToVerify({ credential, credentialId }) {
  const { isValid, stages } = await validateVc(credential, { trust: [cluster.workers[0].url] });
  if (!(await isRevoked(credentialId))) return !isValid;
  return (
    !revocationsTried.has(credentialId) ||
    stages.find(({ result }) => result === "failed")?.message !== "It has been revoked."
  );
}
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const quarter = (index) =>
  mean(memory.slice(Math.floor((index * memory.length) / 4), Math.ceil(((index + 1) * memory.length) / 4)));

const problems = {
  "deployments lost": acknowledged.deployments.filter((id) => !listed.has(id)).length,
  "links lost": await count(
    acknowledged.links,
    async ({ owner, other }) => (await clients[1].identities(owner))[1]?.did !== other.identity,
  ),
  "revocations lost": await count(acknowledged.revocations, async (id) => !(await isRevoked(id))),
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
      refusals,
      residentMbByQuarter,
      problems,
    },
    null,
    2,
  ),
);
process.exit(Object.values(problems).some(Boolean) ? 1 : 0);
