import { afterAll, expect, test } from "vitest";
import { startProvider } from "../../support/provider.js";
import { assertion, compileAll } from "../../support/solidity.js";
import { newWallet, startWorker } from "../../support/worker.js";

const provider = await startProvider(({ url }) => ({ name: url.slice(1) }));
afterAll(provider.close);
const { Cached } = await compileAll({
  Cached: assertion(`(bool found, bytes memory known) = Cache.get("name");
    text = found ? string(known) : Http.mustGetString(secrets[0], "/name", new HttpHeader[](0));
    Cache.set("name", bytes(text), 3600);`),
});

test("what was cached under old secrets is not signed after a rotation, on any worker", async () => {
  const one = await startWorker({ allowHosts: [provider.host] });
  const other = await startWorker({ allowHosts: [provider.host], data: one.data });
  const { id } = await one.operator.deploy({
    name: "Cached",
    bytecode: Cached.bytecode,
    secrets: [`${provider.url}/old`],
  });
  const ask = async () =>
    JSON.parse((await one.client.requestVc(newWallet(), { id })).credential).credentialSubject.description;
  expect([await ask(), await ask(), provider.requests.length]).toEqual(["old", "old", 1]);
  await other.operator.rotateSecrets(id, [`${provider.url}/new`]);
  expect([await ask(), await ask(), provider.requests.length]).toEqual(["new", "new", 2]);
});
