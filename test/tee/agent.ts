import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import canonicalize from "canonicalize";
import { afterAll, beforeEach, vi } from "vitest";
import { newFolder } from "../support/folders.js";

export const hash = (name, ...parts) =>
  createHash(name)
    .update(Buffer.concat(parts.map((part) => Buffer.from(part))))
    .digest();

/** A dstack VM's registers and the events of its boot, in dstack's order. */
export function newVm({ app = "app", compose = "compose", kms = "kms", kernel = "kernel" } = {}) {
  return {
    system: ["firmware", "hardware", kernel, "initrd"].map((part) => hash("sha384", part)),
    events: [
      ["system-preparing", ""],
      ["app-id", hash("sha1", app)],
      ["compose-hash", hash("sha256", compose)],
      ["instance-id", randomBytes(20)],
      ["boot-mr-done", ""],
      ["key-provider", JSON.stringify({ name: "kms", id: kms })],
      ["system-ready", ""],
    ],
  };
}

/** An event is a name, a payload and, if it is not 1, a version. */
function preimageOf([name, payload, version = 1]) {
  const bytes = Buffer.from(payload);
  if (version === 2) return Buffer.from(canonicalize({ type: 0x08000001, name, payload: bytes.toString("hex") }));
  return Buffer.concat([Buffer.of(1, 0, 0, 8), Buffer.from(`:${name}:`), bytes]);
}
const digestOf = (event) => hash("sha384", preimageOf(event));
export const rtmr3Of = (events) => events.reduce((mr, event) => hash("sha384", mr, digestOf(event)), Buffer.alloc(48));

export const logOf = (events) =>
  JSON.stringify([
    { imr: 0, event_type: 1, digest: "00".repeat(48), event: "", event_payload: "" },
    ...events.map((event) => ({
      imr: 3,
      event_type: 0x08000001,
      digest: digestOf(event).toString("hex"),
      event: event[0],
      event_payload: Buffer.from(event[1]).toString("hex"),
      ...(event[2] && { version: event[2], preimage: preimageOf(event).toString("hex") }),
    })),
  ]);

/** The formula of docs/operating/tee.md. */
export function expectedMeasurement({ system, events }) {
  const payloads = ["app-id", "compose-hash", "key-provider"].map((name) => events.find(([n]) => n === name)[1]);
  return hash("sha256", "assay dstack v1", ...system, ...payloads.map((payload) => hash("sha256", payload)));
}

/** Where fields start in a version 4 TDX quote. */
export const AT = { attributes: 168, mrTd: 184, rtMr0: 376, rtMr3: 520, reportData: 568, signature: 636 };

function sized(lengthBytes, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const length = Buffer.alloc(lengthBytes);
  length.writeUIntLE(body.length, 0, lengthBytes);
  return Buffer.concat([length, body]);
}

/** A quote of the right layout that nobody signed. With `base`, a genuine quote is overwritten instead. */
export function madeUpQuote(vm, reportData, base = undefined, chain = "none") {
  const certification = sized(4, Buffer.alloc(384 + 64), sized(2, Buffer.alloc(32)), [5, 0], sized(4, chain));
  const header = Buffer.from([4, 0, 2, 0, 0x81]);
  const quote = base
    ? Buffer.from(base)
    : Buffer.concat([header, Buffer.alloc(632 - header.length), sized(4, Buffer.alloc(128), [6, 0], certification)]);
  const [mrTd, ...rtMrs] = vm.system;
  quote.set(mrTd, AT.mrTd);
  quote.set(Buffer.concat([...rtMrs, rtmr3Of(vm.events), reportData]), AT.rtMr0);
  return quote.toString("hex");
}

/** Every test starts pointed at a socket that is not there, so that none can reach a real agent. */
export const noAgent = join(newFolder(), "absent.sock");
beforeEach(() => void vi.stubEnv("DSTACK_SIMULATOR_ENDPOINT", noAgent));

const servers = [];
afterAll(() => {
  for (const server of servers) server.close().closeAllConnections();
});

/** A stand-in for the guest agent. Each of `routes` may change the honest answer, or answer through `response`. */
export async function startAgent({ vm = newVm(), seed = "seed", routes = {}, base = undefined } = {}) {
  const requests = [];
  const keyAt = (path) => hash("sha256", seed, path);
  const honest = {
    "/GetKey": ({ path }) => ({ key: keyAt(path).toString("hex"), signature_chain: [] }),
    "/GetQuote": ({ report_data }) => ({
      quote: madeUpQuote(vm, Buffer.from(report_data, "hex"), base),
      event_log: logOf(vm.events),
    }),
  };
  const server = createServer(async (request, response) => {
    const body = JSON.parse(Buffer.concat(await request.toArray()).toString());
    requests.push({ url: request.url, body });
    const answer = (routes[request.url] ?? ((same) => same))(honest[request.url](body), response);
    if (answer !== undefined) response.end(JSON.stringify(answer));
  });
  const socket = join(newFolder(), "agent.sock");
  await once(server.listen(socket), "listening");
  servers.push(server);
  vi.stubEnv("DSTACK_SIMULATOR_ENDPOINT", socket);
  return { socket, vm, requests, routes, rootKey: keyAt("assay/root/v1"), measurement: expectedMeasurement(vm) };
}
