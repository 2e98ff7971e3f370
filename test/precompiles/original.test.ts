import { gzipSync } from "node:zlib";
import { afterAll, describe, expect, test } from "vitest";
import { probe } from "../support/probe.js";
import { reply, startProvider } from "../support/provider.js";

const BODY =
  '{ "n": 9223372036854775807, "b": true, "s": "é\\n", "big": 0.123456789012345678901234567890, "2": [ 1, 2 ], "1": null }';
const answers = {
  "/ok": () => reply(200, BODY),
  "/packed": () => reply(200, gzipSync(`\ufeff${BODY}`), { "content-encoding": "gzip" }),
  "/deep": () => reply(200, `${"[".repeat(257)}${"]".repeat(257)}`),
  "/deep-enough": () => reply(200, `${"[".repeat(256)}${"]".repeat(256)}`),
  "/large": () => reply(200, gzipSync(`"${"x".repeat(4 * 1024 * 1024)}"`), { "content-encoding": "gzip" }),
  "/twice": () => reply(200, '{"b":false,"b":true}'),
  "/never": () => undefined,
};
const provider = await startProvider(({ url }) => {
  const [, status, kind] = /^\/(\d+)\/(\w+)/.exec(url) ?? [];
  return status ? reply(Number(status), kind === "json" ? BODY : "<html>", { location: "/ok" }) : answers[url]();
});
afterAll(provider.close);

const H = "tuple(string,string)[]";
const allowed = { allowHosts: [provider.host] };
const getBool = (path, options = {}, pointer = "/b") =>
  probe(1001, ["string", "string", H], [provider.url + path, pointer, []], "bool", { ...allowed, ...options });

describe("HTTP", () => {
  test.each([
    [0, "/n", "int64", 2n ** 63n - 1n],
    [1, "/b", "bool", true],
    [2, "/s", "string", "é\n"],
  ])("1000 and 1003, plus %d, read %s", async (offset, pointer, type, value) => {
    const url = `${provider.url}/ok`;
    const got = await probe(1000 + offset, ["string", "string", H], [url, pointer, [["X-Key", "k"]]], type, allowed);
    expect(got.answer).toEqual([true, value]);
    expect(provider.requests.at(-1)).toMatchObject({ method: "GET", headers: { "x-key": "k" } });
    const posted = await probe(
      1003 + offset,
      ["string", "string", "string", H],
      [url, pointer, '{"q":1}', []],
      type,
      allowed,
    );
    expect(posted.answer).toEqual([true, value]);
    expect(provider.requests.at(-1)).toMatchObject({
      method: "POST",
      body: '{"q":1}',
      headers: { "content-type": "application/json" },
    });
  });

  test("1006 and 1007 give the reply without white space, with every digit and key in place", async () => {
    const compact =
      '{"n":9223372036854775807,"b":true,"s":"é\\n","big":0.123456789012345678901234567890,"2":[1,2],"1":null}';
    expect((await probe(1006, ["string", H], [`${provider.url}/packed`, []], "string", allowed)).answer).toEqual([
      true,
      compact,
    ]);
    const form = [`${provider.url}/ok`, "a=1", [["content-TYPE", "text/plain"]]];
    expect((await probe(1007, ["string", "string", H], form, "string", allowed)).answer).toEqual([true, compact]);
    expect(provider.requests.at(-1).headers["content-type"]).toBe("text/plain");
  });
});

describe("when a provider fails", () => {
  test.each(["/200/json", "/201/json", "/404/json", "/410/json"])("%s is read and signed", async (path) => {
    expect((await getBool(path)).answer).toEqual([true, true]);
    expect((await getBool(path, {}, "/missing")).answer).toEqual([false, false]);
    expect((await getBool(path, {}, "/s")).answer).toEqual([false, false]);
  });

  test.each(["/404/text", "/410/text"])("%s is (false, zero) and signed", async (path) => {
    expect((await getBool(path)).answer).toEqual([false, false]);
  });

  test.each([
    ["/302/json", "status 302", false],
    ["/401/json", "status 401", false],
    ["/429/json", "status 429", true],
    ["/500/json", "status 500", true],
    ["/200/text", "not JSON", false],
    ["/204/text", "not JSON", false],
    ["/twice", "a key is repeated", false],
    ["/deep", "jsonDepth", false],
    ["/large", "4194304", false],
  ])("%s is refused", async (path, cause, retryable) => {
    const { error } = await getBool(path);
    expect(error).toMatchObject({ code: "provider_failed", retryable, details: { host: provider.host } });
    expect(error.message).toContain(cause);
    expect(error.message).not.toContain(path);
  });

  test("a request that cannot be sent, because its URL is not UTF-8, is refused", async () => {
    expect((await probe(1006, ["bytes", H], ["0x68ff", []], "string")).error.code).toBe("provider_failed");
  });

  test("JSON at the depth limit is read", async () => {
    expect((await getBool("/deep-enough")).answer).toEqual([false, false]);
  });

  test("a timeout, a refused connection, failed TLS and a blocked address are refused", async () => {
    const closed = await startProvider(() => ({}));
    await closed.close();
    const get = (url, options) => probe(1006, ["string", H], [url, []], "string", options);
    const before = provider.requests.length;
    const blocked = await get(`${provider.url}/ok`, {});
    expect(provider.requests.length).toBe(before);
    const results = [
      await getBool("/never", { limits: { httpMs: 200 } }),
      await get(closed.url, { allowHosts: [closed.host] }),
      await get(`https://${provider.host}/ok`, allowed),
      blocked,
    ];
    expect(results.map(({ error, calls }) => [error.code, calls[0].result.cause])).toEqual(
      ["timeout", "refused", "tls", "blocked"].map((cause) => ["provider_failed", cause]),
    );
  });

  test("with failures tolerated, a JSON body is read whatever its status, and the rest is (false, zero)", async () => {
    expect((await getBool("/500/json", { tolerateFailures: true })).answer).toEqual([true, true]);
    expect((await getBool("/500/text", { tolerateFailures: true })).answer).toEqual([false, false]);
  });
});

describe("JSON", () => {
  const read = (address, json, pointer, type) => probe(address, ["string", "string"], [json, pointer], type);

  test("1100 to 1103 read their types", async () => {
    expect((await read(1100, BODY, "/s", "string")).answer).toEqual([true, "é\n"]);
    expect((await read(1101, "-9223372036854775808", "", "int64")).answer).toEqual([true, -(2n ** 63n)]);
    expect((await read(1102, BODY, "/b", "bool")).answer).toEqual([true, true]);
    expect((await read(1103, BODY, "/2", "int64")).answer).toEqual([true, 2n]);
  });

  test.each(['"1"', "1.5", "1.0", "1e3", "9223372036854775808", "null", "{", ""])("%s is no int64", async (json) => {
    const { answer, logs } = await read(1101, json, "", "int64");
    expect(answer).toEqual([false, 0n]);
    expect(logs).toMatchObject([{ level: "WARN" }]);
  });

  test("a miss says what was there instead", async () => {
    const warning = async (pointer) => (await read(1101, '{"a":{"x":"7","y":[]}}', pointer, "int64")).logs[0].text;
    expect(await warning("/a/x")).toBe('Json.getI64 failed: "/a/x" is the string "7", not an int64');
    expect(await warning("/a/z")).toBe('Json.getI64 failed: nothing is at "/a/z": "/a" is an object with "x", "y"');
  });
});

describe("utilities", () => {
  const substrate = "0xd4e35b16ec6b417386b948e7eaf5cc642a243096cecf366e6313689b90969f42";
  const bitcoin = "0x02e8c39e82aaaa143c3def8d3c7084a539b227244ac9067c3f7fc86cb73a0b7aed";
  // The generator of secp256k1, whose addresses BIP 173 and many wallets' tests list.
  const generator = "0x0279be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798";
  const address = async (network, payload) =>
    (await probe(1052, ["uint32", "bytes"], [network, payload], "string")).answer;

  test.each([
    [0, substrate, "15p8h3KAmkREatSn2e9TkD7ALJDo5UXZC56q7Bat2QQdxRgn"],
    [3, substrate, "jcS3pqDZ5mnXNxkLTBM3kHa5ypL4pSi39CWGoCASC51onUzHW"],
    [7, `0x${"AB".repeat(20)}`, `0x${"ab".repeat(20)}`],
    [9, bitcoin, "bc1pgr5fw4p9gl9me0vzjklnlnap669caxc0gsk4j62gff2qktlw6naqm4m3d0"],
    [10, generator, "1BgGZ9tcN4rm9KBzDn7KprQz87SZ26SAMH"],
    [11, generator, "3JvL6Ymt8MVWiCNHC7oWU6nLeHNJKLZGLN"],
    [12, generator, "bc1qw508d6qejxtdg4y5r3zarvary0c5xw7kv8f3t4"],
    [13, bitcoin, "bc1qvr0n2tgcevl26kx0vu76nujlju6fwkdzllv7qx5pz5ed3y8yf22st9hqmw"],
    [16, `0x${"00".repeat(32)}`, "1".repeat(32)],
  ])("identityToString on network %d", async (network, payload, expected) => {
    expect(await address(network, payload)).toEqual([true, expected]);
  });

  test("identityToString fails on a wrong length, an unknown network and a key that is off the curve", async () => {
    for (const [network, payload] of [
      [7, substrate],
      [18, substrate],
      [10, `0x02${"00".repeat(32)}`],
    ]) {
      expect(await address(network, payload)).toEqual([false, ""]);
    }
  });

  test("1050, 1051, 1053, 1054 and 1055 are where they belong", async () => {
    expect(await probe(1050, ["uint8", "string"], [4, "hi"], "bool")).toMatchObject({
      answer: [true, true],
      logs: [{ level: "FATAL", text: "hi" }],
    });
    expect((await probe(1050, ["uint8", "string"], [5, "hi"], "bool")).answer).toEqual([false, false]);
    expect((await probe(1051, ["bytes"], ["0xAB00"], "string")).answer).toEqual([true, "0xab00"]);
    expect((await probe(1053, ["string"], ["0xff"], "uint256")).answer).toEqual([true, 255n]);
    expect((await probe(1054, ["string", "uint8"], ["1.239", 2], "uint256")).answer).toEqual([true, 123n]);
    expect((await probe(1054, ["string", "uint256"], ["0", 256], "uint256")).answer).toEqual([false, 0n]);
    expect((await probe(1055, ["string"], ["42"], "uint256")).answer).toEqual([true, 42n]);
  });
});

test.each([1000, 1001, 1002, 1003, 1004, 1005, 1006, 1007, 1050, 1051, 1052, 1053, 1054, 1055, 1100, 1101, 1102, 1103])(
  "%d answers false, with a warning, to input that it cannot decode",
  async (address) => {
    for (const input of ["0x", "0x01", `0x${"ff".repeat(128)}`]) {
      const { answer, logs } = await probe(address, undefined, input, "uint256");
      expect([answer[0], logs[0].level]).toEqual([false, "WARN"]);
    }
  },
);
