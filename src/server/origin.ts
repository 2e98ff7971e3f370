import type { IncomingMessage } from "node:http";
import type { Origin } from "../worker/authenticate.js";

type Request = Pick<IncomingMessage, "headers" | "socket">;

export function isLoopback(host: string): boolean {
  return /^(localhost|(::ffff:)?127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/**
 * A browser on this machine connects from loopback for any site that asks it to. `Origin` shows a foreign page, `Host`
 * a name that was rebound to this machine, and a forwarding header a proxy in front.
 */
function isLocal({ headers, socket }: Request): boolean {
  const own = URL.parse(`http://${headers.host}`);
  return (
    isLoopback(socket.remoteAddress ?? "") &&
    isLoopback(own?.hostname ?? "") &&
    (headers.origin === undefined || headers.origin === own?.origin) &&
    headers.forwarded === undefined &&
    headers["x-forwarded-for"] === undefined
  );
}

export function originOf(request: Request): Origin {
  return { token: /^Bearer +(.+)$/i.exec(request.headers.authorization ?? "")?.[1], isLocal: isLocal(request) };
}
