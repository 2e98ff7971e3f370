// Opens an HTTP server's port, and closes the server gracefully once its requests have been answered.

import { once } from "node:events";
import type { Server, ServerResponse } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { AssayError, messageOf } from "../common/index.js";

const causes: Record<string, string> = {
  EADDRINUSE: "the port is in use. Stop what is on it, or choose another port",
  EACCES: "permission is denied. Choose a port above 1023",
  EADDRNOTAVAIL: "this machine has no such address",
  ENOTFOUND: "there is no such host",
};

/** How long a closing server waits for the rest of a request that is still arriving. */
const GRACE_MS = 1000;

/** Each server's connections, with the latest response on each. */
const connections = new WeakMap<Server, Map<Socket, ServerResponse | undefined>>();

function track(server: Server): void {
  const open = new Map<Socket, ServerResponse | undefined>();
  connections.set(server, open);
  server.on("connection", (socket) => {
    open.set(socket, undefined);
    socket.once("close", () => open.delete(socket));
  });
  server.on("request", ({ socket }, response) => open.has(socket) && open.set(socket, response));
}

/** Resolves to `host:port`, as a URL writes it. */
export async function listen(server: Server, host: string, port: number): Promise<string> {
  track(server);
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const cause = causes[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
    throw new AssayError("invalid_input", `Cannot listen on ${host} port ${port}: ${cause}.`);
  }
  return `${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
}

/**
 * Stops taking connections, and resolves once the requests in flight have been answered, or at the deadline. An open
 * WebSocket looks like a connection that has sent nothing, so such connections are kept until `webSocketsClosed`
 * settles.
 */
export async function drain(server: Server, deadlineMs: number, webSocketsClosed?: Promise<void>): Promise<void> {
  const started = performance.now();
  let isSparing = true;
  const stopSparing = (): void => {
    isSparing = false;
  };
  Promise.resolve(webSocketsClosed).then(stopSparing, stopSparing);
  const closing = setInterval(() => {
    server.closeIdleConnections();
    const waited = performance.now() - started;
    for (const [socket, response] of connections.get(server) ?? []) {
      const isAnswering = response?.req.complete && !response.writableFinished;
      if (waited > deadlineMs || (waited > GRACE_MS && !isAnswering && !isSparing)) socket.destroy();
    }
  }, 50);
  await new Promise((resolve) => server.close(resolve));
  clearInterval(closing);
}
