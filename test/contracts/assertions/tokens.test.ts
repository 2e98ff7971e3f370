import { readFileSync } from "node:fs";
import { getAddress, parseUnits } from "ethers";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { hasShared, readShared } from "../../support/shared.js";
import {
  bitcoin,
  callOf,
  emptyWallet,
  evm,
  evmNode,
  GENIIDATA_KEY,
  lamports,
  many,
  solana,
  tokenAccounts,
} from "./fakes.js";
import { ajv, encode, holding, NODES, rangeOf, runStock } from "./support.js";

const MAX = 2n ** 256n - 1n;
const secrets = [GENIIDATA_KEY];
const nodeSecret = (network) => `${network.toUpperCase()}_RPC=https://${NODES[network]}/v1/key`;
const known = async () => /one of: (.*)"/.exec((await holding("")).error.message)[1].split(", ");

/** USDT, from `[units, decimals]` on Ethereum and on BSC. */
function usdt(ethereum, bsc, options = {}) {
  const on = ({ host }) => (host === NODES.Ethereum ? ethereum : bsc);
  return holding("usdt", { ...options, answer: evmNode({ balance: (r) => on(r)[0], decimals: (r) => on(r)[1] }) });
}

describe("the claim", () => {
  test("an empty wallet for bean, in at most 20,000 opcodes with every secret set", async () => {
    const { outcome, stats } = await holding("bean", {
      answer: emptyWallet,
      secrets: [...Object.keys(NODES).map(nodeSecret), GENIIDATA_KEY],
    });
    const networks = ["Bsc", "Combo"].map((dst) => ({ src: "$network", op: "==", dst }));
    expect(outcome).toEqual({
      description: "The amount of a particular token you are holding",
      type: "Token Holding Amount",
      assertions: [
        {
          and: [
            { src: "$token", op: "==", dst: "bean" },
            { and: networks },
            { src: "$holding_amount", op: ">=", dst: "0" },
            { src: "$holding_amount", op: "<", dst: "1" },
          ],
        },
      ],
      schemaUrl: "urn:assay:schema:token-holding-amount:1",
      value: false,
    });
    expect(stats.opcodes).toBeLessThanOrEqual(20_000);
  });

  test.each([
    [0n, ">= 0, < 1: false"],
    [1n, "> 0, < 1: true"],
    [10n ** 18n - 1n, "> 0, < 1: true"],
    [10n ** 18n, ">= 1, < 1500: true"],
    [50_000n * 10n ** 18n - 1n, ">= 10000, < 50000: true"],
    [50_000n * 10n ** 18n, ">= 50000: true"],
    [MAX, ">= 50000: true"],
  ])("%s base units of bean are %s, in at most 20,000 opcodes", async (units, range) => {
    const answer = evmNode({ balance: ({ host }) => (host === NODES.Bsc ? units : 0n) });
    const run = await holding("BeAn", { answer, secrets: [...Object.keys(NODES).map(nodeSecret), GENIIDATA_KEY] });
    expect(rangeOf(run)).toBe(range);
    expect(run.outcome.assertions[0].and[0].dst).toBe("bean");
    expect(run.stats.opcodes).toBeLessThanOrEqual(20_000);
  });

  test("entries of one shape cost the same, wherever they stand in the table", async () => {
    const opcodes = async (name) => (await holding(name, { answer: emptyWallet })).stats.opcodes;
    expect(Math.abs((await opcodes("amp")) - (await opcodes("gtc")))).toBeLessThan(100);
  });

  test("base units are not whole tokens: 0x3b9aca00 of TON is 1", async () => {
    const answer = evmNode({ decimals: 9, balance: ({ host }) => (host === NODES.Ethereum ? 0x3b9aca00n : 0n) });
    expect(rangeOf(await holding("ton", { answer }))).toBe(">= 1, < 50: true");
  });

  test("fractional bounds keep their digits: 0.05 WBTC", async () => {
    const answer = evmNode({ balance: 5_000_000n, decimals: 8 });
    expect(rangeOf(await holding("wbtc", { answer }))).toBe(">= 0.001, < 0.1: true");
  });

  test.each([
    ["an unknown name", encode(["string"], ["beans"])],
    ["a long name", encode(["string"], ["bean".repeat(4000)])],
  ])("%s is refused with the known names, before any call", async (_, params) => {
    const { error, asked } = await runStock("TokenHoldingAmount", { params });
    expect(error).toMatchObject({
      code: "contract_reverted",
      message: expect.stringMatching(/one of: ada, .*, wbtc"/),
    });
    expect(asked).toEqual([]);
  });
});

describe("sums", () => {
  test.each([
    [[1n, 0], [49n * 10n ** 36n - 1n, 36], ">= 1, < 50: true"],
    [[1n, 0], [49n * 10n ** 36n, 36], ">= 50, < 100: true"],
    [[99n, 2], [10n ** 22n - 1n, 24], "> 0, < 1: true"],
    [[99n, 2], [10n ** 22n, 24], ">= 1, < 50: true"],
    [[5n * 10n ** 23n + 1n, 24], [5n * 10n ** 35n - 10n ** 12n, 36], ">= 1, < 50: true"],
    [[0n, 6], [1n, 36], "> 0, < 1: true"],
    [[10n ** 76n - 1n, 76], [10n ** 76n - 1n, 76], ">= 1, < 50: true"],
    [[MAX, 0], [1n, 36], ">= 3000: true"],
  ])("%s and %s are %s", async (ethereum, bsc, range) => {
    expect(rangeOf(await usdt(ethereum, bsc))).toBe(range);
  });

  test("any split of a bound over two precisions reaches it, and one unit less does not", async () => {
    const precision = fc.constantFrom(0, 2, 6, 18, 24, 36);
    const split = fc.asyncProperty(precision, precision, fc.bigInt(0n, 10n ** 40n), async (a, b, seed) => {
      const [coarse, fine] = [Math.min(a, b), Math.max(a, b)];
      const first = seed % parseUnits("50", coarse);
      const rest = parseUnits("50", fine) - first * 10n ** BigInt(fine - coarse);
      expect(rangeOf(await usdt([first, coarse], [rest, fine]))).toBe(">= 50, < 100: true");
      expect(rangeOf(await usdt([first, coarse], [rest - 1n, fine]))).toBe(">= 1, < 50: true");
    });
    await fc.assert(split, { seed: 1, numRuns: 10 });
  });

  test.each([
    [
      [MAX, 0],
      [1n, 0],
    ],
    [
      [MAX, 0],
      [10n ** 6n, 6],
    ],
    [
      [1n, 77],
      [0n, 18],
    ],
    [
      [1n, 256 + 6],
      [0n, 18],
    ],
  ])("%s and %s are refused, not wrapped", async (ethereum, bsc) => {
    expect((await usdt(ethereum, bsc)).error).toMatchObject({
      code: "provider_failed",
      message: expect.stringContaining("too large"),
    });
  });

  test("an account counts once, however it is spelled", async () => {
    const run = await usdt([30n, 0], [0n, 0], { identities: [evm(1), getAddress(evm(1)), evm(1).toUpperCase()] });
    expect(rangeOf(run)).toBe(">= 1, < 50: true");
    expect(run.asked.flatMap((request) => [...callOf(request).args])).toEqual([getAddress(evm(1)), getAddress(evm(1))]);
  });
});

describe("nodes", () => {
  test("all calls go out together, with decimals once for each network", async () => {
    // Nothing is answered until all have arrived: 4 networks × (decimals + 2 accounts), and 1 on Solana.
    let release = () => {};
    const gate = new Promise<void>((resolve) => {
      release = resolve;
    });
    let arrived = 0;
    const answer = async (request) => {
      if (++arrived === 13) release();
      await gate;
      return emptyWallet(request);
    };
    const { asked, outcome } = await holding("usdc", { identities: [evm(1), evm(2), solana(1)], answer });
    expect(outcome.value).toBe(false);
    expect(asked).toHaveLength(13);
    const decimals = asked.filter((request) => callOf(request)?.name === "decimals").map(({ host }) => host);
    expect(decimals.sort()).toEqual([NODES.Ethereum, NODES.Bsc, NODES.Arbitrum, NODES.Polygon].sort());
    for (const { headers } of asked) expect(headers["content-type"]).toBe("application/json");
  });

  test.each(["usdc", "btc", "ordi"])("%s makes no call for a subject without such accounts", async (name) => {
    const { asked, outcome } = await holding(name, { identities: ["twitter:alice"] });
    expect([asked, outcome.value]).toEqual([[], false]);
  });

  test.each(Object.keys(NODES))("the secret for %s replaces its node, and no other", async (network) => {
    const { asked } = await holding(network === "Combo" ? "bean" : "usdc", {
      identities: [evm(1), solana(1)],
      secrets: [GENIIDATA_KEY, `${network.toUpperCase()}_RPC=https://own-node.invalid/v1/key`],
      answer: emptyWallet,
    });
    expect(asked.map(({ host }) => host)).not.toContain(NODES[network]);
    expect(asked.filter(({ url }) => url.href === "https://own-node.invalid/v1/key")).toHaveLength(
      network === "Solana" ? 1 : 2,
    );
  });

  test("0.5 SOL is true, and each network is asked about SOL's own address", async () => {
    const answer = (request) => (request.host === NODES.Solana ? lamports("500000000") : emptyWallet(request));
    const run = await holding("sol", { identities: [evm(1), solana(1)], answer });
    expect(rangeOf(run)).toBe("> 0, < 1: true");
    expect(Object.fromEntries(run.asked.map(({ host, rpc }) => [host, rpc.params[0].to ?? rpc.params[0]]))).toEqual({
      [NODES.Ethereum]: "0x5288738df1aeb0894713de903e1d0c001eeb7644",
      [NODES.Bsc]: "0x570a5d26f7765ecb712c0924e4de545b89fd43df",
      [NODES.Solana]: solana(1),
    });
  });

  test("lamports may fill a u64", async () => {
    const answer = () => lamports("18446744073709551615");
    expect(rangeOf(await holding("sol", { identities: [solana(1)], answer }))).toBe(">= 3000: true");
  });

  test("every token account of every Solana owner counts", async () => {
    const answer = (request) => tokenAccounts(request, ["0", "4999999", "1"]);
    const run = await holding("usdc", { identities: [solana(1), solana(2)], answer });
    expect(rangeOf(run)).toBe(">= 10, < 30: true");
    expect(run.asked[0].rpc.params.slice(1)).toEqual([
      { mint: "EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v" },
      { encoding: "jsonParsed" },
    ]);
  });
});

describe("the table", () => {
  test("64 accounts fit the default limits for the token on most EVM networks", async () => {
    const run = await holding("usdc", {
      identities: many(64, evm),
      answer: evmNode({ balance: 7_812_500n, decimals: 6 }),
    });
    expect(rangeOf(run)).toBe(">= 2000, < 5000: true");
    expect(run.asked).toHaveLength(4 * 65);
  });

  test("every token is documented", async () => {
    const page = readFileSync(new URL("../../../docs/reference/stock-assertions.md", import.meta.url), "utf8");
    for (const name of await known()) expect(page).toContain(`\`${name}\``);
  });
});

describe.skipIf(!hasShared)("against Litentry's material", () => {
  const tokens = hasShared ? JSON.parse(readShared("data/tokens.json")) : {};
  const documented = () => JSON.parse(/^\{$.*?^\}$/ms.exec(readShared("background/litentry-credential-output.txt"))[0]);

  test("an empty wallet for bean gives the documented subject", async () => {
    const { credentialSubject } = documented();
    const { credential } = await holding("bean", { identities: [credentialSubject.id], answer: emptyWallet });
    expect(JSON.stringify(credential.credentialSubject)).toBe(JSON.stringify(credentialSubject));
  });

  test("Litentry's schema rejects its documented credential", () => {
    const schema = JSON.parse(readShared("data/litentry/schemas/25-token-holding-amount/1-1-0.json"));
    expect(ajv().validate(schema, documented())).toBe(false);
  });

  test("the table has the same tokens, with the same bounds", async () => {
    const source = readFileSync(
      new URL("../../../contracts/assertions/tokens/TokenTable.sol", import.meta.url),
      "utf8",
    );
    const table = source.replaceAll("USUAL_BOUNDS)", `${/USUAL_BOUNDS = (".*")/.exec(source)[1]})`);
    const entries = Array.from(table.matchAll(/_token\("(\w+)", "(.*?)"\)/g), ([, name, bounds]) => [
      name,
      `0 ${bounds}`,
    ]);
    expect(entries).toEqual(Object.entries(tokens).map(([name, { bounds }]) => [name, bounds.join(" ")]));
    expect(await known()).toEqual(Object.keys(tokens));
  });

  test.each(Object.entries(tokens))("%s is looked for where it lives", async (name, { bounds, networks }) => {
    const run = await holding(name.toUpperCase(), {
      identities: [evm(1), solana(1), bitcoin(1)],
      secrets,
      answer: emptyWallet,
    });
    expect(rangeOf(run)).toBe(`>= 0, < ${bounds[1]}: false`);
    expect(run.outcome.assertions[0].and[1].and.map(({ dst }) => dst)).toEqual(networks.map(({ network }) => network));

    const seen = run.asked.map(
      ({ host, rpc, query }) => `${host} ${rpc?.params[0].to ?? rpc?.params[1]?.mint ?? query.tick}`,
    );
    const expected = networks.map(({ network, kind, address }) =>
      kind === "brc20" ? `api.geniidata.com ${name}` : `${NODES[network] ?? "blockchain.info"} ${address}`,
    );
    expect(new Set(seen)).toEqual(new Set(expected));
  });
});
