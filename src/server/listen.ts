import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { AssayError, messageOf } from "../common/errors.js";

const causes: Record<string, string> = {
  EADDRINUSE: "the port is in use. Stop what is on it, or choose another port",
  EACCES: "permission is denied. Choose a port above 1023",
  EADDRNOTAVAIL: "this machine has no such address",
  ENOTFOUND: "there is no such host",
};

/** Resolves to `host:port`, as a URL writes it. */
export async function listen(server: Server, host: string, port: number): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const cause = causes[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
    throw new AssayError("invalid_input", `Cannot listen on ${host} port ${port}: ${cause}.`);
  }
  return `${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
}

/** Takes no new connections, and resolves once the requests in flight have been answered. */
export async function drain(server: Server): Promise<void> {
  const closing = setInterval(() => server.closeIdleConnections(), 50);
  await new Promise((resolve) => server.close(resolve));
  clearInterval(closing);
}
