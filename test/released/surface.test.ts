// Nothing that a release offered may go. v1/surface.txt is what surface.ts listed at release 14d5d60.

import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { WebSocket } from "ws";
import { startWorker } from "../support/worker.js";
import { surface } from "./surface.js";

const { litentryUrl } = await startWorker({ litentryPort: 0 });

test("all that was released is still offered", async () => {
  const released = readFileSync(new URL("v1/surface.txt", import.meta.url), "utf8")
    .trim()
    .split("\n");
  const offered = new Set(await surface());
  expect(released.filter((line) => !offered.has(line))).toEqual([]);
});

test.each([
  ["/", "author_", "requestVc submitAndWatchAesRequest getNextNonce getShieldingKey getShard"],
  ["/", "author_", "getEnclaveSignerAccount pendingTrustedCallsFor"],
  ["/", "state_", "executeGetter executeAesGetter getMrenclave"],
  ["/chain", "state_", "getKeysPaged getMetadata getRuntimeVersion getStorage queryStorageAt"],
  ["/chain", "state_", "subscribeRuntimeVersion unsubscribeRuntimeVersion"],
  ["/chain", "", "chain_getBlockHash chain_getHeader rpc_methods system_chain system_health system_properties"],
])("Litentry's wire at %s still knows %s%s", async (path, prefix, names) => {
  const isKnown = async (method) => {
    const socket = new WebSocket(litentryUrl + path);
    await once(socket, "open");
    socket.send(JSON.stringify({ jsonrpc: "2.0", id: 1, method, params: [] }));
    const reply = String((await once(socket, "message"))[0]);
    socket.close();
    return !["no method", Buffer.from("no method").toString("hex")].some((words) => reply.includes(words));
  };
  for (const name of names.split(" ")) expect(await isKnown(prefix + name), name).toBe(true);
  expect(await isKnown(`${prefix}other`)).toBe(false);
});
