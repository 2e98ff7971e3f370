import { once } from "node:events";
import { createServer } from "node:net";
import { onTestFinished } from "vitest";
import { createNetwork } from "../../src/net/network.js";
import { startProvider } from "../support/provider.js";

export const text = (result) => Buffer.from(result.body).toString();

export const failure = (cause, retryable) => ({ ok: false, cause, retryable });

/** A network that is closed after the test. Every name resolves to loopback unless `resolve` says otherwise. */
export function open(options = {}, resolve = async (_name) => ["127.0.0.1"]) {
  const network = createNetwork(options, resolve);
  onTestFinished(() => network.close());
  const call = (url, { method = "GET", headers = [], body = "", ...budget } = {}) =>
    network.send(
      { method, url, headers, body: new TextEncoder().encode(body) },
      { timeoutMs: 20_000, maxReplyBytes: 1 << 20, maxHeaders: 256, deadline: Date.now() + 25_000, ...budget },
    );
  return { call, close: network.close };
}

/** A provider that is closed after the test, with a network that may reach it. */
export async function serve(handle = () => ({})) {
  const provider = await startProvider(handle);
  onTestFinished(provider.close);
  const sockets = [];
  provider.server.on("connection", (socket) => sockets.push(socket));
  return { ...provider, sockets, port: provider.server.address().port, ...open({ allowHosts: [provider.host] }) };
}

/** A TCP server that calls `answer(socket)` on each connection's first bytes. */
export async function serveRaw(answer) {
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket);
    socket.on("error", () => {}).once("data", () => answer(socket));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  const host = `127.0.0.1:${server.address().port}`;
  return { host, url: `http://${host}`, sockets, ...open({ allowHosts: [host] }) };
}

export function closed(socket) {
  return socket.closed || new Promise((resolve) => socket.once("close", resolve));
}
