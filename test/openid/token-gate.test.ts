import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { projectRoot } from "../support/folders.js";
import { startWorker } from "../support/worker.js";
import { account, beans, deployBeans, http, newKey } from "./support.js";

test("the example's route lets in a holder of enough, once for each challenge, and nobody else", async () => {
  const { operator, client, url: WORKER } = await startWorker();
  const id = await deployBeans(operator);
  const env = { WORKER, ASSERTION: id, PORT: "0" };
  const gate = spawn(process.execPath, ["examples/token-gate.mjs"], {
    env,
    cwd: projectRoot,
    stdio: [null, "pipe", "inherit"],
  });
  onTestFinished(() => void gate.kill());
  const url = String(await once(gate.stdout, "data")).trim();

  const key = newKey();
  const knock = (body) =>
    http(`${url}/members`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(body),
    });
  async function bodyFor(least, { format = "sd-jwt", presenter = key } = {}) {
    const { credential } = await client.requestVc(account, beans(id, least), { format, holder: key.did });
    const { challenge, domain } = await http(`${url}/challenge`, { method: "POST" });
    return { challenge, presentation: await presenter.present(credential, { nonce: challenge, client_id: domain }) };
  }

  const good = await bodyFor("1500", { format: "jwt" });
  expect([await knock(good), (await knock(good)).status]).toEqual([{ status: 200, welcome: key.did }, 401]);
  expect((await knock(await bodyFor("2000"))).status).toBe(200);
  for (const [body, why] of [
    [await bodyFor("1499"), "does not show that $holding_amount >= 1500"],
    [await bodyFor("0"), "Its claim is false"],
    [await bodyFor("1500", { presenter: newKey() }), "not signed by the credential's holder"],
    [{ ...(await bodyFor("1500")), presentation: good.presentation }, "another challenge"],
  ])
    expect(await knock(body)).toEqual({ status: 403, error: expect.stringContaining(why) });
});
