import { readdirSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { AbiCoder, getBytes } from "ethers";
import { afterAll, expect } from "vitest";
import { parseIdentity } from "../../../src/identity/identity.js";
import { createIssuer } from "../../../src/issuing/keys.js";
import { loadContract } from "../../../src/solidity/index.js";
import { issueLitentry } from "../../support/litentry.js";
import { reply, startProvider } from "../../support/provider.js";
import { ALICE, run } from "../../support/run.js";

const folder = new URL("../../../contracts/assertions/", import.meta.url);
const sources = readdirSync(folder, { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".sol"))
  .map((name) => readFileSync(new URL(name, folder), "utf8"));

// Read from the sources, so that a provider that is added later is routed too, and no test can reach a public one.
export const hosts = [...new Set(sources.join().match(/(?<=https:\/\/)[\w.-]+/g))];

export const NODES = {
  Ethereum: "ethereum-rpc.publicnode.com",
  Bsc: "bsc-dataseed.bnbchain.org",
  Polygon: "polygon.drpc.org",
  Arbitrum: "arb1.arbitrum.io",
  Combo: "rpc.combonetwork.io",
  Solana: "api.mainnet-beta.solana.com",
};

let current = { answer: undefined, asked: [] };
const mock = await startProvider((request, response) => {
  const url = new URL(`https:/${request.url}`);
  const seen = { ...request, url, host: url.host, query: Object.fromEntries(url.searchParams) };
  if (request.body) seen.rpc = JSON.parse(request.body);
  current.asked.push(seen);
  return current.answer ? current.answer(seen, response) : reply(500, "This test expects no call.");
});
afterAll(() => mock.close());

export const ajv = () => addFormats(new Ajv({ strictTuples: false }));
export const schemaOf = (name) =>
  JSON.parse(readFileSync(new URL(`../../../schemas/${name}.json`, import.meta.url), "utf8"));
export const encode = (types, values) => getBytes(AbiCoder.defaultAbiCoder().encode(types, values));

const issuer = createIssuer(new Uint8Array(32).fill(7), { name: "Test", endpoint: "http://localhost:9933" });
const credentialOf = (outcome, subject) => issueLitentry(outcome, parseIdentity(subject).did, issuer, new Date());

const loaded = new Map();

/**
 * Runs a stock assertion with every provider routed to loopback: to `node` if given, or else to a mock that replies
 * with `answer({ host, url, query, headers, rpc })`. `asked` lists what the mock saw. Whatever is signed must meet the
 * assertion's schema. `params` is bytes, or a list of strings.
 */
export async function runStock(name, { answer, node, params = [], identities = [ALICE], ...options } = {}) {
  if (!loaded.has(name)) loaded.set(name, { contract: await loadContract(name), meets: ajv().compile(schemaOf(name)) });
  const { contract, meets } = loaded.get(name);
  const asked = [];
  current = { answer, asked };
  const result = await run(contract, {
    ...options,
    identities,
    params: Array.isArray(params)
      ? encode(
          params.map(() => "string"),
          params,
        )
      : params,
    routes: [...hosts, "own-node.invalid"].map((host) => `https://${host}=${node ?? `${mock.url}/${host}`}`),
  });
  if (!result.outcome) return { ...result, asked };
  const credential = credentialOf(result.outcome, identities[0]);
  expect(meets(credential), JSON.stringify(meets.errors)).toBe(true);
  return { ...result, asked, credential };
}

export const holding = (token, options) => runStock("TokenHoldingAmount", { params: [token], ...options });

/** The range and the value of a token claim, as in ">= 1, < 50: true". */
export function rangeOf({ outcome, error }, from = 2) {
  if (error) throw error;
  const range = outcome.assertions[0].and.slice(from).map(({ op, dst }) => `${op} ${dst}`);
  return `${range.join(", ")}: ${outcome.value}`;
}
