// The stock contracts as Hardhat builds them, tested as any author would. test/contracts/assertions has the edge cases.
import assert from "node:assert/strict";
import { assay } from "hardhat";

const ACCOUNT = "0x1a642f0e3c3af545e7acbd38b07251b3990914f1";
const word = (value) => `0x${value.toString(16).padStart(64, "0")}`;
const node = (answer) => (request) => {
  const { id, params } = JSON.parse(request.body);
  return { reply: { jsonrpc: "2.0", id, result: word(answer(params[0].data)) } };
};

const cases = {
  A1: [{ identities: [ACCOUNT, "github:name"] }, { identities: [ACCOUNT] }],
  A6: [150, 1].map((followers_count) => ({
    identities: [ACCOUNT, "twitter:name"],
    secrets: ["bearer-token"],
    http: {
      "https://api.*/2/users/by/username/name*": {
        data: { id: "1", username: "name", public_metrics: { followers_count } },
      },
    },
  })),
  A20: [true, false].map((hasJoined) => ({
    http: { [`https://archive-test.litentry.io/*${ACCOUNT}`]: { hasJoined } },
  })),
  PlatformUser: [true, false].map((created) => ({
    params: ["DarenMarket"],
    http: { "https://daren.market/*": { created } },
  })),
  TokenHoldingAmount: [1n, 0n].map((balance) => ({
    params: ["bean"],
    http: node((data) => (data === "0x313ce567" ? 18n : balance)),
  })),
  NftHolder: [2n, 0n].map((balance) => ({
    params: ["ethereum", `address:0x${"ab".repeat(20)}`],
    http: node((data) => (data.startsWith("0x01ffc9a7") ? BigInt(data.includes("80ac58cd")) : balance)),
  })),
};

describe("stock assertions", () => {
  for (const [name, [yes, no]] of Object.entries(cases)) {
    const run = (options) => assay.run(name, { identities: [ACCOUNT], schema: `schemas/${name}.json`, ...options });

    it(`${name} says true and false, and meets its schema`, async () => {
      assert.deepEqual([(await run(yes)).outcome.value, (await run(no)).outcome.value], [true, false]);
    });

    if (name === "A1") continue;
    it(`${name} signs nothing when its provider is down`, async () => {
      await assert.rejects(run({ ...yes, http: [{ url: "*", status: 500 }] }), { code: "provider_failed" });
    });
  }
});

describe("declared params", () => {
  it("are enforced", async () => {
    for (const params of [["uint256:5"], ["bean", "more"], `0x${"00".repeat(32)}`])
      await assert.rejects(assay.run("TokenHoldingAmount", { identities: [ACCOUNT], params }), {
        code: "invalid_input",
        message: /takes \(string token\)/,
      });
  });
});
