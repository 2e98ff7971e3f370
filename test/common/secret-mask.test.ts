import fc from "fast-check";
import { expect, test } from "vitest";
import { SecretMask } from "../../src/common/secret-mask.js";
import { TextFinder } from "../../src/common/text-finder.js";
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

test.each(["", "u", "u:", "user:"])("a secret is masked in base64 after %j", (before) => {
  const secret = "k3y?>~/with~?>signs";
  for (const encoding of ["base64", "base64url"])
    for (const after of ["", ":", "/more"]) {
      const masked = new SecretMask([secret]).mask(Buffer.from(before + secret + after).toString(encoding));
      const [head, tail] = masked.replace(/=+$/, "").split("__SECRET_1_BASE64__");
      expect(head.length).toBe(Math.ceil((before.length * 8) / 6));
      expect(tail.length).toBeLessThanOrEqual(Math.ceil((after.length * 8) / 6) + 1);
    }
});

test.each([
  String.raw`ab\/cd+é\"😀12`,
  String.raw`ab/cd\u002B\u00e9\u0022\ud83d\ude0012`,
  String.raw`\u0061b\/cd+é\"😀1\u0032`,
])("a secret echoed as %s is masked, and nothing around it changes", (echo) => {
  const around = (text) => String.raw`{"a":"\/\n\\u0041\\${text}\u0041","b":"${text}"}`;
  expect(JSON.parse(`"${echo}"`)).toBe('ab/cd+é"😀12');
  expect(new SecretMask(['ab/cd+é"😀12']).mask(around(echo))).toBe(around("__SECRET_1__"));
});

test("it finds what a case-blind regular expression of the same strings finds", () => {
  const word = (minLength, maxLength) => fc.string({ unit: fc.constantFrom(..."aAbéÉß"), minLength, maxLength });
  fc.assert(
    fc.property(fc.array(word(4, 6), { minLength: 1, maxLength: 40 }), word(20, 200), (strings, text) => {
      const finder = new TextFinder();
      for (const string of strings) finder.add(string, "");
      const pattern = new RegExp(strings.toSorted((a, b) => b.length - a.length).join("|"), "gi");
      expect(finder.findAll(text).map(({ start, end }) => [start, end])).toEqual(
        [...text.matchAll(pattern)].map(({ 0: found, index }) => [index, index + found.length]),
      );
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("no excerpt shows the start of a secret that its cut has spoilt", () => {
  const [filler, secret] = ["filler-secret-".repeat(20), "0123456789abcdefghij".repeat(5)];
  const mask = new SecretMask([filler, secret]);
  for (let shift = 0; shift < 400; shift += 7)
    expect(mask.excerpt(`${filler.repeat(7)}${".".repeat(shift)}${secret.repeat(9)}`, 200)).not.toContain("012345");
});
