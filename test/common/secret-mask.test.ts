import { expect, test } from "vitest";
import { SecretMask } from "../../src/common/secret-mask.js";
import { providerFailure } from "../../src/precompiles/provider-policy.js";

const maskOf = (url) => new SecretMask([`ETHEREUM_RPC=${url}`]);

test.each([
  ["https://key1234567890.node.example/", "__SECRET_1_PART__.node.example"],
  ["http://127.0.0.1:1234/key1234567890", "127.0.0.1:1234"],
  ["https://eth.llamarpc.com", "eth.llamarpc.com"],
  ["https://bsc-dataseed1.bnbchain.org", "bsc-dataseed1.bnbchain.org"],
])("the failure of %s names %s", (url, host) => {
  expect(
    maskOf(url)
      .mask(providerFailure(url, "down", true).message)
      .split(" ")[0],
  ).toBe(host);
});

test.each([
  ["https://node.example/v3/9aa3d95b3bc440fa/", "9aa3d95b3bc440fa"],
  ["https://node.example/v2/aBcDeFgHiJ_kLmN-oP", "aBcDeFgHiJ_kLmN-oP"],
  ["https://node.example/?chain=1&api-key=9aa3d95b%2B3bc440fa==", "9aa3d95b+3bc440fa=="],
  ["https://user:9aa3d95b3bc440fa@node.example/%zz", "9aa3d95b3bc440fa"],
])("the key in %s is masked on its own", (url, key) => {
  expect(maskOf(url).mask(`bad key ${key}.`)).toBe("bad key __SECRET_1_PART__.");
});

test("words, dates and addresses in a URL are no secret on their own", () => {
  const parts = ["ethereum", "mainnet-beta", "getTokenBalances", "2024-01-01", `0x${"1a".repeat(20)}`];
  expect(
    maskOf(`https://node.example/${parts.join("/")}?network=arbitrum-mainnet`).foundIn(`${parts} arbitrum-mainnet`),
  ).toBe(false);
});
