import { describe, expect, it } from "vitest";
import { openDstack } from "../../src/tee/dstack.js";
import { bootEvents } from "../../src/tee/event-log.js";
import { AT, expectedMeasurement, hash, logOf, madeUpQuote, newVm, noAgent, startAgent } from "./agent.js";

const keys = { issuer: Buffer.alloc(32, 1), encryption: Buffer.alloc(32, 2) };
const hex = (bytes) => Buffer.from(bytes).toString("hex");
const unavailable = (text) => ({ code: "unavailable", message: expect.stringContaining(text) });

async function measure(vm, log = logOf(vm.events)) {
  await startAgent({ vm, routes: { "/GetQuote": (answer) => ({ ...answer, event_log: log }) } });
  return hex((await openDstack()).measurement);
}

describe("the guest agent", () => {
  it("gives the root key, and a quote that binds both keys", async () => {
    const agent = await startAgent();
    const tee = await openDstack();
    expect(hex(tee.rootKey)).toBe(hex(agent.rootKey));
    const { quote, eventLog } = await tee.attest(keys);
    const reportData = Buffer.from(quote, "hex").subarray(AT.reportData, AT.reportData + 64);
    expect(reportData).toEqual(hash("sha512", "assay keys v1", keys.issuer, keys.encryption));
    expect(eventLog).toBe(logOf(agent.vm.events));
  });

  it("is asked once for many callers, and again after a failure", async () => {
    const agent = await startAgent();
    const tee = await openDstack();
    agent.routes["/GetQuote"] = (_, response) => void response.writeHead(500).end();
    await expect(tee.attest(keys)).rejects.toMatchObject({ ...unavailable("status 500"), retryable: true });
    delete agent.routes["/GetQuote"];
    agent.requests.length = 0;
    const [first, second] = await Promise.all([tee.attest(keys), tee.attest(keys)]);
    expect([second, agent.requests.length]).toEqual([first, 1]);
    expect(await tee.attest({ ...keys, issuer: Buffer.alloc(32, 3) })).not.toEqual(first);
  });

  it("is refused when absent", async () => {
    await expect(openDstack()).rejects.toMatchObject(unavailable(`no dstack guest agent at ${noAgent}`));
  });

  it.each([
    ["before its headers", () => {}],
    ["in its body", (_, response) => void response.write("{")],
  ])("is refused when it hangs %s", async (_, route) => {
    await startAgent({ routes: { "/GetKey": route } });
    await expect(openDstack(50)).rejects.toMatchObject(unavailable("no answer within 50 ms"));
  });

  it.each([
    ["/GetKey", "a short key", () => ({ key: "abcd" }), "expected form"],
    ["/GetKey", "a key of zeros", () => ({ key: "00".repeat(32) }), "expected form"],
    ["/GetKey", "HTML", (_, response) => void response.end("<html>"), "expected form"],
    ["/GetKey", "too much", () => "x".repeat(2 ** 21), "larger than"],
    ["/GetKey", "nothing", (_, response) => void response.destroy(), "socket hang up"],
    ["/GetQuote", "no log", ({ quote }) => ({ quote }), "expected form"],
    ["/GetQuote", "no quote", (answer) => ({ ...answer, quote: "00ff" }), "cannot be read as a TDX quote"],
    ["/GetQuote", "a log that is not JSON", (answer) => ({ ...answer, event_log: "[" }), "not usable JSON"],
    [
      "/GetQuote",
      "another's quote",
      (answer) => ({ ...answer, quote: madeUpQuote(newVm(), Buffer.alloc(64, 1)) }),
      "other report data",
    ],
  ])("is refused when %s answers with %s", async (route, _, answer, why) => {
    await startAgent({ routes: { [route]: answer } });
    await expect(openDstack()).rejects.toMatchObject(unavailable(why));
  });
});

describe("the measurement", () => {
  const usual = hex(expectedMeasurement(newVm()));

  it("is the same for replicas", async () => {
    expect([await measure(newVm()), await measure(newVm())]).toEqual([usual, usual]);
  });

  it.each(["app", "compose", "kms", "kernel"])("changes with the %s", async (part) => {
    const vm = newVm({ [part]: "other" });
    expect(await measure(vm)).toBe(hex(expectedMeasurement(vm)));
    expect(hex(expectedMeasurement(vm))).not.toBe(usual);
  });

  it("ignores what the app adds after boot", async () => {
    const vm = newVm({ compose: "other" });
    const own = hex(expectedMeasurement(vm));
    vm.events.push(...newVm().events);
    expect(await measure(vm)).toBe(own);
  });

  it("refuses a false payload beside a true digest", async () => {
    const vm = newVm({ compose: "other" });
    const log = logOf(vm.events).replace(hex(hash("sha256", "other")), hex(hash("sha256", "compose")));
    await expect(measure(vm, log)).rejects.toThrow("does not replay");
  });

  it.each([
    ["version 2", () => 2],
    ["both versions", (index) => 1 + (index % 2)],
  ])("is the same from a log of %s", async (_, versionAt) => {
    const vm = newVm();
    vm.events = vm.events.map((event, index) => [...event, versionAt(index)]);
    vm.events.unshift(['a:"b"\\\n\u0001é🦀', "", 2]);
    expect(await measure(vm)).toBe(usual);
  });

  it("hashes a version 2 event as dstack's own test does", () => {
    const digests = [
      '{"name":"compose-hash","payload":"abcd","type":134217729}',
      '{"name":"system-ready","payload":"","type":134217729}',
    ].map((json) => hash("sha384", json));
    const rtmr3 = digests.reduce((register, digest) => hash("sha384", register, digest), Buffer.alloc(48));
    const log = [
      { imr: 3, event: "compose-hash", event_payload: "ABCD", version: 2 },
      { imr: 3, event: "system-ready", event_payload: "", version: 2 },
    ];
    expect(bootEvents(JSON.stringify(log), rtmr3)).toMatchObject([{ name: "compose-hash" }]);
  });

  it("refuses a false payload beside a true preimage, and a version that it does not know", async () => {
    const vm = newVm({ compose: "other" });
    vm.events = vm.events.map((event) => [...event, 2]);
    const log = logOf(vm.events);
    const forged = log.replace(hex(hash("sha256", "other")), hex(hash("sha256", "compose")));
    await expect(measure(vm, forged)).rejects.toThrow("does not replay");
    await expect(measure(vm, log.replace('"version":2', '"version":3'))).rejects.toThrow("only versions 1 and 2");
  });

  it("refuses an event hidden by moving the colon", async () => {
    const vm = newVm();
    const moved = vm.events.with(5, ['key-provider:{"name"', '"kms","id":"kms"}']);
    await expect(measure(vm, logOf(moved))).rejects.toThrow("a colon in its name");
  });

  it.each([
    ["no key provider", (events) => events.toSpliced(5, 1), "exactly one key-provider"],
    ["two compose hashes", (events) => [events[2], ...events], "exactly one compose-hash"],
    ["no end", (events) => events.slice(0, -1), "no system-ready"],
  ])("refuses a boot with %s", async (_, change, why) => {
    const vm = newVm();
    const events = change(vm.events);
    await startAgent({
      routes: {
        "/GetQuote": () => ({ quote: madeUpQuote({ ...vm, events }, Buffer.alloc(64)), event_log: logOf(events) }),
      },
    });
    await expect(openDstack()).rejects.toThrow(why);
  });
});
