// Litentry's built-in kinds of assertion: which run, on which deployment, and how the rest are refused.
import { afterAll, describe, expect, test } from "vitest";
import { AssayClient } from "../../src/client/index.js";
import { findStock } from "../../src/solidity/stock.js";
import { reply, startProvider } from "../support/provider.js";
import { assertion, compileAll } from "../support/solidity.js";
import { startWorker } from "../support/worker.js";
import { evm, substrate } from "./accounts.js";
import { connect, dynamic } from "./client.js";
import { hex, registry } from "./types.js";

const answers = {
  "/campaign": { hasJoined: true },
  "/karat": { result: { isValid: true } },
  "/magic": { user: true },
  "/daren": { created: true },
};
const provider = await startProvider(({ url }) => answers[/^\/\w+/.exec(url)[0]] ?? reply(404));
afterAll(() => provider.close());
const routes = Object.entries({
  "archive-test.litentry.io": "campaign",
  "api.karatdao.com": "karat",
  "lobby-api-prod.magiccraft.io": "magic",
  "daren.market": "daren",
}).map(([host, path]) => `https://${host}=${provider.url}/${path}`);

async function start(options = {}) {
  const worker = await startWorker({ litentryPort: 0, routes, ...options });
  return { worker, wire: await connect(worker.litentryUrl) };
}
const { wire } = await start({ dev: true });

const A1 = { A1: null };
const claimOf = ({ credential, error }) => error ?? credential.credentialSubject;
const failed = (sent, text) => ({
  AssertionBuildFailed: { Of: [registry.createType("Assertion", sent).toHuman(), { StfError: text }] },
});
const notDeployed = (sent, name) =>
  failed(sent, `No stock ${name} is deployed. The operator can run: assay deploy ${name}`);

describe("a kind with a stock namesake", () => {
  test("A1, A6 and A20 make their claims, alone and in a batch", async () => {
    const owner = evm();
    const claims = (await wire.requestVc(owner, [{ A20: null }, A1, { A6: null }, A1])).map(claimOf);
    expect(claims).toMatchObject([
      { id: owner.did, type: "IDHub EVM Version Early Bird", values: [true] },
      { id: owner.did, type: "Basic Identity Verification", values: [false] },
      { id: owner.did, type: "Twitter Follower Amount", values: [false] },
      "DuplicateAssertionRequest",
    ]);
    expect((await wire.requestVc(owner, A1)).map(claimOf)).toEqual([claims[1]]);
  });

  // In the order of the SDK's enum. The last two are not in the stock contract.
  const tokens = [
    ...["bnb", "eth", "spaceid", "lit", "wbtc", "usdc", "usdt", "crv", "matic", "dydx", "amp", "cvx", "tusd", "usdd"],
    ...["gusd", "link", "grt", "comp", "people", "gtc", "ton", "trx", "nfp", "sol", "mcrt", "btc", "ada", "doge"],
    ...["shib", "uni", "bch", "etc", "atom", "dai", "leo", "fil", "imx", "cro", "inj", "bean", "an", "tuna"],
  ];

  test("each token gets a claim about that token", async () => {
    // No token is held by a Substrate account, so no provider is asked.
    const owner = substrate();
    for (const [index, token] of tokens.slice(0, -2).entries()) {
      const [claim] = (await wire.requestVc(owner, { TokenHoldingAmount: index })).map(claimOf);
      expect(claim, token).toMatchObject({ type: "Token Holding Amount", values: [false] });
      expect(claim.assertions[0].and[0]).toEqual({ src: "$token", op: "==", dst: token });
    }
  });

  test.each([
    [0, "KaratDao", "/karat/"],
    [1, "MagicCraft", "/magic/"],
    [2, "DarenMarket", "/daren/"],
  ])("platform %i is %s", async (index, name, path) => {
    const owner = evm();
    expect((await wire.requestVc(owner, { PlatformUser: index })).map(claimOf)).toMatchObject([
      { assertions: [{ and: [{ src: "$platform", op: "==", dst: name }] }], values: [true] },
    ]);
    expect(provider.requests.at(-1).url).toMatch(new RegExp(`^${path}.*${owner.who.Evm}`));
  });

  test.each([
    [{ TokenHoldingAmount: tokens.indexOf("an") }, 'TokenHoldingAmount is not supported for the token "an"'],
    [{ TokenHoldingAmount: tokens.indexOf("tuna") }, 'TokenHoldingAmount is not supported for the token "tuna"'],
    [{ TokenHoldingAmount: 42 }, "TokenHoldingAmount is not supported for the token 42"],
    [{ PlatformUser: 3 }, "PlatformUser is not supported for the platform 3"],
  ])("%j is refused alone", async (sent, words) => {
    const [first, second] = (await wire.requestVc(substrate(), [sent, A1])).map(claimOf);
    expect(first).toEqual(failed(sent, `The built-in ${words}.`));
    expect(second.type).toBe("Basic Identity Verification");
  });

  test("the signature covers the kind and its choice", async () => {
    const call = wire.operation("requestVc", substrate(), [{ TokenHoldingAmount: 1 }]);
    // The operation's and the call's indices, and two Substrate identities, come before the assertion.
    const at = 2 + 2 * 33;
    expect([...call.subarray(at, at + 2)]).toEqual([24, 1]);
    const errorOf = async (bytes) => (await wire.submitVc(await wire.shield(bytes))).answers[0].error;
    expect(await errorOf(call)).toBeUndefined();
    expect(await errorOf(call.with(at, 25))).toBe("SignatureVerificationFailed");
    expect(await errorOf(call.with(at + 1, 2))).toBe("SignatureVerificationFailed");
  });
});

describe("any other kind", () => {
  const others = Object.entries({
    A2: "0x3132",
    A3: ["0x31", "0x", "0x333435"],
    A4: "0x3130",
    A7: "0x35",
    A8: [2, 3, 7],
    A10: "0x31",
    A11: "0x32",
    A13: hex(Buffer.alloc(32, 7)),
    A14: null,
    OneBlock: 2,
    GenericDiscordRole: [1, 2],
    BnbDomainHolding: null,
    BnbDigitDomainClub: 1,
    VIP3MembershipCard: 1,
    WeirdoGhostGangHolder: null,
    LITStaking: null,
    EVMAmountHolding: 1,
    BRC20AmountHolder: null,
    CryptoSummary: null,
    NftHolder: 3,
    LinkedIdentities: null,
  });

  test("is refused by name and echoed as it was sent, while the rest of its batch runs", async () => {
    const batch = [...others.map(([name, fields]) => ({ [name]: fields })), A1];
    const answers = await wire.requestVc(evm(), batch);
    expect(answers.map(({ place }) => place)).toEqual(batch.map((_, index) => [index, batch.length]));
    expect(answers.map(claimOf)).toEqual([
      ...others.map(([name], index) =>
        failed(batch[index], `The built-in ${name} is not supported. Ask for a Dynamic assertion.`),
      ),
      expect.objectContaining({ type: "Basic Identity Verification" }),
    ]);
  });

  test("makes no graph", async () => {
    const owner = evm();
    expect(await wire.requestVc(owner, { A14: null })).toMatchObject([{ place: [0, 1] }]);
    expect((await wire.graphOf(owner)).entries).toEqual([]);
  });

  test.each([
    [{ Achainable: [0, "0x61"] }, "The built-in Achainable"],
    [{ U15: null }, "An assertion of kind 15"],
    [{ U29: null }, "An assertion of kind 29"],
  ])("of unknown length refuses the request: %j", async (sent, what) => {
    expect(await wire.requestVc(evm(), [A1, sent])).toEqual([
      { place: [0, 0], error: { UnexpectedCall: `${what} is not supported. Send the request without it.` } },
    ]);
  });
});

test("only the default organisation's one active deployment of the stock code answers", async () => {
  const { worker, wire } = await start();
  const ask = async (sent = A1) => claimOf((await wire.requestVc(evm(), sent))[0]);
  const { bytecode } = findStock("A1");
  const longest = { TokenHoldingAmount: 1 };
  expect(await ask(longest)).toEqual(notDeployed(longest, "TokenHoldingAmount"));

  const { Lookalike } = await compileAll({ Lookalike: assertion("value = true;", { name: "Lookalike" }) });
  const lookalike = await worker.operator.deploy({ name: "A1", bytecode: Lookalike.bytecode });
  await worker.operator.deploy({ name: "A1", bytecode: findStock("A6").bytecode });
  const { token } = await worker.operator.call("org-create", { name: "acme" });
  await new AssayClient({ url: worker.url, token }).deploy({ name: "A1", bytecode });
  expect(await ask()).toEqual(notDeployed(A1, "A1"));
  expect(await ask(dynamic(lookalike.id))).toMatchObject({ values: [true] });

  const basic = { type: "Basic Identity Verification", values: [false] };
  const first = await worker.operator.deploy({ name: "Renamed", bytecode });
  expect(await ask()).toMatchObject(basic);
  const second = await worker.operator.deploy({ name: "A1", bytecode });
  expect(await ask()).toEqual(failed(A1, "The stock A1 has 2 deployments. The operator must retire all but one."));
  await worker.operator.retire(first.id);
  expect(await ask()).toMatchObject(basic);
  await worker.operator.retire(second.id);
  expect(await ask()).toEqual(notDeployed(A1, "A1"));
});
