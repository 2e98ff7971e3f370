// Parses and applies `--route` rules, which send the calls for one URL prefix to another.

import { AssayError } from "../common/index.js";
import { CallFailure } from "./failure.js";
import { isHttpUrl } from "./request.js";

interface Route {
  from: URL;
  to: URL;
}

// Matches a percent-encoded or otherwise disguised ".." segment. URL parsing resolves only the plain ones, but a server
// may resolve these after it decodes the path.
const HIDDEN_PARENT = /(\/|%2f|%5c)(\.|%2e){2}($|\/|%2f|%5c|;|%3b)/i;

function basePath(url: URL): string {
  return url.pathname.replace(/\/$/, "");
}

/**
 * Parses `<from URL>=<to URL>` texts, and sorts them with the longest `from` path first. An error names a route by its
 * number, because its text may contain an API key.
 */
export function parseRoutes(texts: string[]): Route[] {
  const sources = new Set<string>();
  const routes = texts.map((text, index): Route => {
    const refuse = (why: string): AssayError =>
      new AssayError("invalid_input", `--route${texts.length > 1 ? ` number ${index + 1}` : ""} ${why}.`);
    const split = text.search(/=https?:\/\//i);
    const from = URL.parse(text.slice(0, split));
    const to = URL.parse(text.slice(split + 1));
    if (split < 0 || !isHttpUrl(from) || !isHttpUrl(to)) {
      throw refuse("must be two http or https URLs joined by =, such as https://api.example.com=http://127.0.0.1:8080");
    }
    if (from.search || from.username || from.password) {
      throw refuse("matches on origin and path alone: remove the query or credentials from its first URL");
    }
    if (from.hash || to.hash) throw refuse("has a #fragment, which is never sent: remove it, or write # as %23");
    const source = from.origin + basePath(from);
    if (sources.has(source)) throw refuse("has the same first URL as an earlier route: remove one of them");
    sources.add(source);
    return { from, to };
  });
  return routes.sort((a, b) => basePath(b.from).length - basePath(a.from).length);
}

/** Where the first matching route sends `url`, or undefined if none matches. */
export function applyRoutes(routes: Route[], url: URL): URL | undefined {
  const route = routes.find(
    ({ from }) => from.origin === url.origin && `${url.pathname}/`.startsWith(`${basePath(from)}/`),
  );
  if (!route) return undefined;
  const rest = url.pathname === route.from.pathname ? "" : url.pathname.slice(basePath(route.from).length);
  if (HIDDEN_PARENT.test(rest)) {
    throw new CallFailure("invalid_request", "the path holds a disguised parent segment, which could leave its route");
  }
  const target = new URL(route.to);
  if (rest) target.pathname = basePath(route.to) + rest;
  const query = [route.to.search.slice(1), url.search.slice(1)].filter(Boolean).join("&");
  target.search = query && `?${query}`;
  if (!target.username && !target.password) {
    target.username = url.username;
    target.password = url.password;
  }
  return target;
}
