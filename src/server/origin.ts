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
 * A browser on this machine connects from loopback for any site that asks it to. `Origin` shows a foreign page, `Host`
 * a name that was rebound to this machine, and a forwarding header a proxy in front.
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

/** Anyone can send X-Forwarded-For, so it counts only as far back as the addresses in `proxies`. */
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
    // A proxy on this machine speaks for anyone, whether or not it says so.
    isLocal: isLocal(request) && !isProxy(request.socket.remoteAddress ?? "", 0),
  });
}
