import type { IncomingMessage } from "node:http";
import proxyAddr from "@fastify/proxy-addr";
import { AssayError, messageOf } from "../common/errors.js";
import type { Origin } from "../worker/authenticate.js";

export type OriginOf = (request: IncomingMessage) => Origin;

export function isLoopback(host: string): boolean {
  return /^(localhost|(::ffff:)?127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/**
 * A browser on this machine connects from loopback for any site that asks it to. `Origin` shows a foreign page, `Host`
 * a name that was rebound to this machine, and a forwarding header a proxy in front.
 */
function isLocal({ headers, socket }: IncomingMessage): boolean {
  const own = URL.parse(`http://${headers.host}`);
  return (
    isLoopback(socket.remoteAddress ?? "") &&
    isLoopback(own?.hostname ?? "") &&
    (headers.origin === undefined || headers.origin === own?.origin) &&
    headers.forwarded === undefined &&
    headers["x-forwarded-for"] === undefined
  );
}

/** Anyone can send X-Forwarded-For, so it counts only as far back as the addresses in `proxies`. */
export function originReader(proxies: string[] = []): OriginOf {
  let isProxy: (address: string, hop: number) => boolean;
  try {
    isProxy = proxyAddr.compile(proxies);
  } catch (error) {
    throw new AssayError("invalid_input", `--trust-proxy takes addresses or CIDR ranges: ${messageOf(error)}.`);
  }
  return (request) => ({
    token: /^Bearer +(.+)$/i.exec(request.headers.authorization ?? "")?.[1],
    address: proxyAddr(request, isProxy) ?? "",
    isLocal: isLocal(request),
  });
}
