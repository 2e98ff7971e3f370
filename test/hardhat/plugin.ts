import assert from "node:assert/strict";
import { BrowserProvider, ContractFactory } from "ethers";
import hre, { assay } from "hardhat";

const ACCOUNT = "0x1a642f0e3c3af545e7acbd38b07251b3990914f1";
const URL = `https://archive-test.litentry.io/events/does-user-joined-evm-campaign?account=${ACCOUNT}`;
const joined = { hasJoined: true };
const a20 = (http, more = {}) => assay.run("A20", { identities: [ACCOUNT], http, ...more });

describe("assay.run", () => {
  it("returns the outcome, credential, logs, calls and gas", async () => {
    const { outcome, credential, logs, calls, gas } = await a20([
      { url: /campaign/, method: "get", reply: joined, delay: 5 },
    ]);
    assert.deepEqual(credential.credentialSubject.assertions, outcome.assertions);
    assert.deepEqual([logs, calls.map(({ url, status }) => [url, status]), gas > 0], [[], [[URL, 200]], true]);
  });

  it("fails on a call that no mock matches, even with failures tolerated, and shows the nearest", async () => {
    const http = { "https://other.example/*": {}, [URL.replace("joined", "joint")]: joined };
    await assert.rejects(a20(http, { tolerateFailures: true }), {
      code: "not_found",
      message: /The nearest is\n.*does-user-joint/,
    });
  });

  it("applies production's retries and limits to mocks", async () => {
    const statuses = [503, 200];
    assert.equal((await a20(() => ({ status: statuses.shift(), reply: joined }))).outcome.value, true);
    for (const mock of [
      { fail: "tls" },
      { reply: joined, delay: 5000 },
      { reply: { ...joined, padding: "x".repeat(100) } },
    ]) {
      await assert.rejects(a20([{ url: "*", ...mock }], { limits: { httpMs: 50, replyBytes: 64 } }), {
        code: "provider_failed",
      });
    }
  });

  it("answers from a recording", async () => {
    const calls = [{ request: { method: "GET", url: URL }, result: { status: 200, json: joined } }];
    assert.equal((await a20({ recording: 1, timestamp: 0, secrets: [], calls })).outcome.value, true);
  });

  it("shows a revert's file, line and source", async () => {
    await assert.rejects(assay.run("PlatformUser", { identities: [ACCOUNT], params: ["nowhere"] }), {
      code: "contract_reverted",
      message: /at contracts\/assertions\/\S+\.sol:\d+:\d+\n +\S/,
    });
  });

  it("names a mistake in its options or mocks", async () => {
    await assert.rejects(a20({}, { secret: "x" }), { message: /no option "secret"/ });
    await assert.rejects(
      a20(() => joined),
      { message: /The reply's JSON goes in "reply"/ },
    );
    await assert.rejects(
      a20(() => assert.fail("wrong key")),
      { message: /handler threw: wrong key/ },
    );
  });

  it("checks a schema, on the run or afterwards", async () => {
    await assert.rejects(a20({ [URL]: joined }, { schema: "schemas/A1.json" }), { code: "schema_mismatch" });
    await assert.rejects(assay.checkSchema("schemas/A1.json", (await a20({ [URL]: joined })).credential), {
      code: "schema_mismatch",
    });
  });
});

describe("precompiles on Hardhat Network", () => {
  async function execute() {
    const { abi, bytecode } = await hre.artifacts.readArtifact("A20");
    const signer = await new BrowserProvider(hre.network.provider).getSigner();
    const contract = await new ContractFactory(abi, bytecode, signer).deploy({ gasLimit: 30_000_000 });
    return (await contract.execute.staticCall([[4, ACCOUNT, [7]]], [], "0x"))[4];
  }

  it("make execute.staticCall work, after a reset too", async () => {
    await assay.mock({ [URL]: joined });
    assert.equal(await execute(), true);
    await hre.network.provider.send("hardhat_reset");
    assert.equal(await execute(), true);
  });

  it("reject a call whose provider fails or has no mock", async () => {
    await assay.mock([{ url: URL, status: 500 }]);
    await assert.rejects(execute(), (error) =>
      /answered with status 500/.test(JSON.stringify(error.info ?? error.message)),
    );
    await assay.mock([]);
    await assert.rejects(execute(), (error) => /No mock matches/.test(JSON.stringify(error.info ?? error.message)));
  });

  it("say so when Hardhat lacks the private API", async () => {
    const { withPrecompiles } = require("../../dist/hardhat/precompiles.js");
    const provider = Object.assign(new (require("node:events"))(), { request: async () => null });
    await assert.rejects(withPrecompiles(provider), { message: /lacks the private API/ });
  });
});
