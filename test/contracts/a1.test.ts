import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadContract } from "../../src/solidity/index.js";
import { ALICE, run } from "../support/run.js";
import { hasShared, readShared } from "../support/shared.js";

const A1 = await loadContract("A1");
const TWITTER = "did:litentry:twitter:alice";
const EMAIL = "did:litentry:email:alice@example.com";
const SOLANA = "did:litentry:solana:11111111111111111111111111111111";
const SUBSTRATE = `did:litentry:substrate:0x${"01".repeat(32)}`;

test.each([
  [[ALICE, TWITTER], true],
  [[EMAIL, SOLANA], true],
  [[SOLANA, TWITTER], true],
  [[ALICE, EMAIL], true],
  [[ALICE, SUBSTRATE, SOLANA, EMAIL], true],
  [[ALICE], false],
  [[ALICE, SOLANA], false],
  [[TWITTER, EMAIL], false],
])("%j is %s", async (identities, value) => {
  expect((await run(A1, { identities })).outcome).toMatchObject({
    type: "Basic Identity Verification",
    assertions: [
      {
        and: [
          { src: "$has_web2_account", op: "==", dst: "true" },
          { src: "$has_web3_account", op: "==", dst: "true" },
        ],
      },
    ],
    value,
  });
});

test.each([[[ALICE]], [[ALICE, TWITTER]], [[SUBSTRATE, TWITTER]]])(
  "%j takes at most 3,000 opcodes",
  async (identities) => {
    expect((await run(A1, { identities })).stats.opcodes).toBeLessThanOrEqual(3000);
  },
);

test("the page on moving says where the claim differs from Litentry's", () => {
  const page = readFileSync(new URL("../../docs/guides/moving-from-litentry.md", import.meta.url), "utf8");
  expect(page).toMatch(/`A1`.*Solana.*Twitter.*EVM.*email/);
});

test.skipIf(!hasShared)("names Litentry's schema", async () => {
  const { $id } = JSON.parse(readShared("data/litentry/schemas/1-basic-identity-verification/1-0-0.json"));
  expect((await run(A1)).outcome.schemaUrl).toBe($id);
});
