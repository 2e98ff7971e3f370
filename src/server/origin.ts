// Works out who sent an HTTP request: the bearer token, the client's address, and whether the client is local.

import type { IncomingMessage } from "node:http";
import proxyAddr from "@fastify/proxy-addr";
import { AssayError, messageOf } from "../common/index.js";
import type { Origin } from "../worker/index.js";

export type OriginOf = (request: IncomingMessage) => Pick<Origin, "token" | "address" | "isLocal">;

const PROXY_HEADER = /^(forwarded$|x-forwarded-|x-real-ip$|via$|cf-connecting-ip$)/;

export function isLoopback(host: string): boolean {
  return /^(localhost|(::ffff:)?127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/**
 * A loopback address is not enough, because a browser on this machine connects from loopback for any site. `Origin`
 * reveals another site's page, `Host` reveals DNS rebinding, and a forwarding header reveals a proxy.
 */
function isLocal({ headers, socket }: IncomingMessage): boolean {
  const own = URL.parse(`http://${headers.host}`);
  return (
    isLoopback(socket.remoteAddress ?? "") &&
    isLoopback(own?.hostname ?? "") &&
    (headers.origin === undefined || headers.origin === own?.origin) &&
    !Object.keys(headers).some((name) => PROXY_HEADER.test(name))
  );
}

/** Anyone can send X-Forwarded-For, so only the entries that were added by the addresses in `proxies` are believed. */
export function originReader(proxies: string[] = []): OriginOf {
  let isProxy: (address: string, hop: number) => boolean;
  try {
    isProxy = proxyAddr.compile(proxies);
  } catch (error) {
    throw new AssayError("invalid_input", `--trust-proxy takes addresses or CIDR ranges: ${messageOf(error)}.`);
  }
  return (request) => ({
    token: /^Bearer +(\S.*)$/i.exec(request.headers.authorization ?? "")?.[1],
    address: proxyAddr(request, isProxy) ?? "",
    // A request through a trusted proxy on this machine may come from anywhere, even if it has no forwarding header.
    isLocal: isLocal(request) && !isProxy(request.socket.remoteAddress ?? "", 0),
  });
}
