import { describe, expect, test } from "vitest";
import { reply } from "../../support/provider.js";
import {
  bitcoin,
  brc20,
  callOf,
  evm,
  evmNode,
  GENIIDATA_KEY,
  lamports,
  many,
  multiaddr,
  result,
  rpcError,
  solana,
  solanaResult,
  tokenAccounts,
  word,
  xProblem,
  xUser,
} from "./fakes.js";
import { NODES, runStock } from "./support.js";

const TEXT = "the provider's own words";
const rpc = {
  error: [rpcError(-32603, TEXT), { ...result("0x1"), error: TEXT }],
  limited: [rpcError(-32005, TEXT), { ...rpcError(429), id: null }],
};
const badHex = [null, "0x", "", "12", 12, "-0x1", "0xzz", `0x${"00".repeat(63)}01`].map(result);
const evmReplies = {
  ...rpc,
  real: evmNode({ balance: 5n }),
  empty: evmNode(),
  malformed: [...badHex, { ...result("0x1"), id: 2 }, { result: "0x1" }, [result("0x1")]],
};
/** Answers the calls of one function with each reply, and the others well. */
const only = (name, replies) =>
  replies.map((bad) => (request) => (callOf(request)?.name === name ? bad : evmNode()(request)));
const callsOf = (name) => ({
  ...evmReplies,
  error: only(name, rpc.error),
  limited: only(name, rpc.limited),
  malformed: only(name, evmReplies.malformed),
});
const token = (name, identity, secrets = []) => [
  "TokenHoldingAmount",
  { params: [name], identities: [identity], secrets },
];
const yesOrNo = (wrap) => ({
  real: { ...wrap(true), success: true },
  empty: wrap(false),
  error: [{ error: TEXT }, { ...wrap(false), error: true }, { ...wrap(false), success: false }, reply(404, {})],
  limited: [{ error: { code: 429 } }],
  malformed: [wrap(null), wrap("true"), wrap(1)],
});
const platform = (name, host, wrap) => [name, host, ["PlatformUser", { params: [name] }], yesOrNo(wrap)];
const page = (data) => ({ code: 0, data });

const providers = [
  [
    "eth_getBalance",
    NODES.Ethereum,
    token("eth", evm(1)),
    {
      ...evmReplies,
      ...Object.fromEntries(
        ["error", "limited", "malformed"].map((kind) => [
          kind,
          evmReplies[kind].map((bad) => (request) => (callOf(request) ? evmNode()(request) : bad)),
        ]),
      ),
    },
  ],
  ["ERC-20 balanceOf", NODES.Bsc, token("ada", evm(1)), callsOf("balanceOf")],
  ["ERC-20 decimals", NODES.Bsc, token("ada", evm(1)), callsOf("decimals")],
  [
    "ERC-721 balanceOf",
    NODES.Polygon,
    ["NftHolder", { params: ["polygon", evm(9)] }],
    {
      ...callsOf("balanceOf"),
      error: [...only("balanceOf", rpc.error), ...only("supportsInterface", rpc.error)],
      limited: rpc.limited,
    },
  ],
  [
    "getBalance",
    NODES.Solana,
    token("sol", solana(1)),
    {
      ...rpc,
      real: lamports("1"),
      empty: lamports("0"),
      malformed: [result(null), ...["null", "-1", "1.5", '"1"'].map(lamports), { ...solanaResult(1), id: 2 }],
    },
  ],
  [
    "getTokenAccountsByOwner",
    NODES.Solana,
    token("usdc", solana(1)),
    {
      ...rpc,
      real: (request) => tokenAccounts(request, ["1"]),
      empty: (request) => tokenAccounts(request, []),
      malformed: [
        result(null),
        solanaResult(null),
        solanaResult([{ account: { data: ["AAAA", "base64"] } }]),
        ...[[["-1"]], [["1", "1.5"]], [[1]], [["1"], null], [["1"], 255]].map(
          (row) => (request) => tokenAccounts(request, ...row),
        ),
        tokenAccounts({ rpc: { params: [solana(1), { mint: solana(2) }] } }, ["1"]),
      ],
    },
  ],
  [
    "blockchain.info",
    "blockchain.info",
    token("btc", bitcoin(1)),
    {
      real: (request) => multiaddr(request, 1),
      empty: (request) => multiaddr(request, 0),
      error: [{ error: "not-found-or-invalid-arg", message: TEXT }],
      malformed: [null, -1, 0.5, "1", undefined].map((satoshis) => (request) => multiaddr(request, satoshis)),
    },
  ],
  [
    "GeniiData",
    "api.geniidata.com",
    token("ordi", bitcoin(1), [GENIIDATA_KEY]),
    {
      real: (request) => brc20(request, [["ordi", "0.000000000000000001"]]),
      empty: (request) => brc20(request, []),
      error: [{ code: 1001, message: TEXT, data: { count: 0, list: [] } }],
      limited: [{ code: 429, message: TEXT }],
      malformed: [
        { data: { count: 0, list: [] } },
        ...[null, { count: 0 }, { count: 1, list: [] }, { count: 1, list: [{ overall_balance: "1" }] }].map(page),
        ...["-1", "", null].map((overall) => (request) => brc20(request, [["ordi", overall]])),
        brc20({ query: { address: "another", limit: "100", offset: "0" } }, [["ordi", "1"]]),
      ],
    },
  ],
  [
    "X",
    "api.x.com",
    ["A6", { identities: ["twitter:alice"], secrets: ["x-test-token"] }],
    {
      real: xUser(2),
      empty: xUser(0),
      error: [
        { errors: [xProblem("client-forbidden", "Forbidden", TEXT)] },
        { errors: [xProblem("resource-not-found", "Not Found Error"), { message: TEXT }] },
        reply(403, xProblem("user-suspended", "Forbidden", "User has been suspended")),
      ],
      limited: [{ errors: [{ code: 88, message: TEXT }] }],
      malformed: [
        ...[null, -1, "2", 1.5, 1e19].map((count) => xUser(count)),
        xUser(2, "bob"),
        reply(404, "<h1>Not Found</h1>"),
        reply(404, ""),
        { data: null },
        { data: { id: "1" } },
        { errors: [] },
      ],
    },
  ],
  ["A20", "archive-test.litentry.io", ["A20", {}], yesOrNo((hasJoined) => ({ hasJoined }))],
  platform("BOP", "bop.burve.workers.dev", (data) => ({ data })),
  platform("DarenMarket", "daren.market", (created) => ({ created })),
  platform("KaratDao", "api.karatdao.com", (isValid) => ({ result: { isValid } })),
  platform("MagicCraft", "lobby-api-prod.magiccraft.io", (user) => ({ user })),
];

describe.each(providers)("%s", (_, host, [name, options], replies) => {
  const runWith = (answer, more = {}) =>
    runStock(name, { ...options, ...more, answer: typeof answer === "function" ? answer : () => answer });

  async function expectRefusals(answers, retryable) {
    for (const [i, answer] of answers.entries()) {
      // Tolerating failures is for the original precompiles, and must change nothing here.
      const { error, credential } = await runWith(answer, { tolerateFailures: i % 2 === 0 });
      expect(credential, `reply ${i}`).toBeUndefined();
      expect(error, `reply ${i}: ${error.message}`).toMatchObject({
        code: "provider_failed",
        retryable,
        details: { host },
      });
      expect(error.message).not.toMatch(new RegExp(`${TEXT}|://`));
    }
  }
  /** The same HTTP reply from this provider, and good ones from any other. */
  const fromHost = (bad) => (request) => (request.host === host ? bad : evmNode()(request));

  test.each([
    ["real", true],
    ["empty", false],
  ])("a %s reply is signed as %s", async (kind, value) => {
    const { credential, error } = await runWith(replies[kind]);
    expect(error).toBeUndefined();
    expect(credential.credentialSubject.values).toEqual([value]);
  });

  test("an error is refused", () => expectRefusals([fromHost(reply(401, { message: TEXT })), ...replies.error], false));

  test("a rate limit is refused, and worth another try", () =>
    expectRefusals([fromHost(reply(429, TEXT, { "retry-after": "900" })), ...(replies.limited ?? [])], true));

  test("a malformed reply is refused", () =>
    expectRefusals([...[reply(200, `<p>${TEXT}`), reply(200, ""), {}].map(fromHost), ...replies.malformed], false));
});

test.each([
  ["TokenHoldingAmount", { params: ["ada"] }],
  ["A6", { identities: ["twitter:alice"], secrets: ["x-test-token"] }],
])("%s refuses when a reply never comes", async (name, options) => {
  const { error } = await runStock(name, { ...options, answer: (_, response) => void response.destroy() });
  expect(error).toMatchObject({ code: "provider_failed", retryable: true });
});

test.each([
  ["balanceOf", "TokenHoldingAmount", ["ada"]],
  ["decimals", "TokenHoldingAmount", ["ada"]],
  ["balanceOf", "NftHolder", ["bsc", evm(9)]],
  ["supportsInterface", "NftHolder", ["bsc", evm(9)]],
])("a result of %s that is not one word is refused by %s", async (call, name, params) => {
  for (const resize of [(hex) => `0x${hex.at(-1)}`, (hex) => hex.slice(0, -2), (hex) => `${hex}00`]) {
    const answer = (request) => {
      const good = evmNode({ balance: 5n })(request);
      return callOf(request).name === call ? result(resize(good.result)) : good;
    };
    const { error } = await runStock(name, { params, answer });
    expect(error).toMatchObject({ code: "provider_failed", message: expect.stringContaining("32 bytes") });
  }
});

test("a Solana token account that names no mint is refused", async () => {
  const answer = () => tokenAccounts({ rpc: { params: [solana(1), {}] } }, ["1"]);
  const { error } = await runStock("TokenHoldingAmount", { params: ["usdc"], identities: [solana(1)], answer });
  expect(error).toMatchObject({ code: "provider_failed", message: expect.stringContaining("/info/mint") });
});

test("one network that fails refuses the credential, though another shows a balance", async () => {
  const answer = (request) => (request.host === NODES.Combo ? rpcError(-32000) : result(word(18)));
  const { error } = await runStock("TokenHoldingAmount", { params: ["bean"], answer });
  expect(error.message).toMatch(/^rpc\.combonetwork\.io failed: it reported an error, code -32000\./);
});

test("blockchain.info may list the addresses of each of several calls in any order", async () => {
  const answer = (request) => {
    const listed = multiaddr(request, 1);
    return { ...listed, addresses: listed.addresses.reverse() };
  };
  const { outcome, asked } = await runStock("TokenHoldingAmount", {
    params: ["btc"],
    identities: many(64, bitcoin),
    answer,
  });
  expect([outcome.value, asked.length]).toEqual([true, 11]);
});
