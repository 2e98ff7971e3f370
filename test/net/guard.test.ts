import { describe, expect, test } from "vitest";
import { addressesOf, checkAddresses, isPublicAddress, parseAllowedHost } from "../../src/net/guard.js";
import { createNetwork } from "../../src/net/network.js";
import { reply } from "../support/provider.js";
import { failure, open, serve } from "./support.js";

const words = (list) => list.trim().split(/\s+/);

/** The guard's verdict alone: nothing is looked up and no socket is opened. */
async function verdict(text, { answers = [], allow = [] } = {}) {
  const url = new URL(text);
  try {
    checkAddresses(url, await addressesOf(url, async () => answers), allow.map(parseAllowedHost));
    return "allowed";
  } catch (error) {
    return error.cause;
  }
}

describe("the guard as a function", () => {
  // From IANA's special-purpose address registries.
  test.each(
    words(`
      0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.0 100.127.255.255 127.0.0.1 127.255.255.255 169.254.0.1 172.16.0.0
      172.31.255.255 192.0.0.8 192.0.2.1 192.88.99.1 192.168.1.1 198.18.0.1 198.19.255.255 198.51.100.1 203.0.113.1
      224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 ::7f00:1 ::8.8.8.8 ::ffff:127.0.0.1 ::ffff:8.8.8.8 ::ffff:0:a00:1
      64:ff9b::808:808 64:ff9b:1::1 100::1 2001::1 2001:2::1 2001:db8::1 2002:808:808::1 3fff::1 4000::1 5f00::1
      fc00::1 fd00::1 fe80::1 fe80::1%eth0 fec0::1 ff02::1 nonsense`),
  )("%s is not public", (address) => expect(isPublicAddress(address)).toBe(false));

  test.each(
    words("1.1.1.1 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0 2606:4700::1111"),
  )("%s is public", (address) => expect(isPublicAddress(address)).toBe(true));

  test.each(
    words(`2130706433 0x7f000001 017700000001 0177.0.0.1 0x7f.1 127.1 127.0.0.1. 0 ①②⑦.0.0.1 %31%32%37.0.0.1
      [::1] [0:0:0:0:0:0:0:1] [::ffff:127.0.0.1] example.com@127.0.0.1`),
  )("the spelling %s is blocked", async (host) => {
    expect(await verdict(`http://${host}/`, { answers: ["1.1.1.1"] })).toBe("blocked");
  });

  test("one private answer blocks a name", async () => {
    expect(await verdict("http://a.test", { answers: ["1.1.1.1", "2606:4700::1111"] })).toBe("allowed");
    expect(await verdict("http://a.test", { answers: ["1.1.1.1", "10.0.0.1"] })).toBe("blocked");
    expect(await verdict("http://a.test", { answers: [] })).toBe("dns");
  });

  test.each([
    ["10.0.0.1", "http://10.0.0.1:1234", "allowed"],
    ["10.0.0.1", "http://10.0.0.2", "blocked"],
    ["10.0.0.1:80", "http://10.0.0.1", "allowed"],
    ["10.0.0.1:80", "https://10.0.0.1", "blocked"],
    ["10.0.0.1:443", "https://10.0.0.1", "allowed"],
    ["10.0.0.1:8545", "http://10.0.0.1:8546", "blocked"],
    ["0:0::1", "http://[::1]:9", "allowed"],
    ["[::1]", "http://[::1]:9", "allowed"],
    ["[::1]:8", "http://[::1]:9", "blocked"],
    ["Node.Test:9", "http://node.test.:9", "allowed"],
    ["node.test", "http://sub.node.test", "blocked"],
    ["node.test", "http://10.0.0.9", "blocked"],
    ["10.0.0.9:9", "http://node.test:9", "allowed"],
  ])("with %s allowed, %s is %s", async (entry, url, expected) => {
    expect(await verdict(url, { answers: ["10.0.0.9"], allow: [entry] })).toBe(expected);
  });

  test.each(["", "a b", "*", "a:", ":80", "a:0", "a:65536", "a:x", "[::1", "[a]", "1.2.3.256", "10.0.0.0/8"])(
    "the allowed host %j is refused at creation",
    (entry) => {
      expect(() => createNetwork({ allowHosts: [entry] })).toThrow(
        expect.objectContaining({ code: "invalid_input", message: expect.stringContaining("host[:port]") }),
      );
    },
  );

  test("a URL given as an allowed host is not echoed", () => {
    expect(() => createNetwork({ allowHosts: ["http://node.test/KEY"] })).toThrow(/not a URL or a range\.$/);
  });
});

describe("the guard on a loopback server", () => {
  test("blocks it by address and by name, before connecting", async () => {
    const { url, host, port, sockets } = await serve();
    const { call } = open();
    expect(await call(`${url}/path?key=1`)).toEqual({
      ...failure("blocked", false),
      message: `the address is not public (--allow-host ${host} lifts the block)`,
    });
    expect(await call(`https://api.test:${port}`)).toMatchObject(failure("blocked", false));
    expect(sockets).toHaveLength(0);
  });

  test("allows one port only", async () => {
    const [allowed, other] = [await serve(), await serve()];
    expect(await allowed.call(allowed.url)).toMatchObject({ status: 200 });
    expect(await allowed.call(other.url)).toMatchObject(failure("blocked", false));
  });

  test("connects to the answer that it judged, and judges again for each connection", async () => {
    const { host, port, requests } = await serve(() => reply(200, "", { connection: "close" }));
    const answers = [["127.0.0.1"], ["127.0.0.1", "::1"]];
    const { call } = open({ allowHosts: [host] }, async () => answers.shift());
    expect(await call(`http://api.test:${port}`)).toMatchObject({ status: 200 });
    expect(answers).toHaveLength(1);
    expect(requests[0].headers.host).toBe(`api.test:${port}`);
    expect(await call(`http://api.test:${port}`)).toMatchObject(failure("blocked", false));
  });

  test("returns a redirect without following it", async () => {
    const { url, call, requests } = await serve(() => reply(302, "", { location: "/next" }));
    const result = await call(url);
    expect(result.status).toBe(302);
    expect(result.headers).toContainEqual(["location", "/next"]);
    expect(requests).toHaveLength(1);
  });

  test.each([
    ["ENOTFOUND", false],
    ["EAI_AGAIN", true],
  ])("reports the look-up error %s", async (code, retryable) => {
    const { call } = open({}, () => Promise.reject(Object.assign(new Error("no"), { code })));
    expect(await call("https://api.test")).toMatchObject(failure("dns", retryable));
  });
});
