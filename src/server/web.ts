import { readdirSync, readFileSync } from "node:fs";
import { extname } from "node:path";
import type { FastifyInstance } from "fastify";
import { packagePath } from "../common/node.js";
import type { Worker } from "../worker/index.js";

const built = (path: string): string => packagePath(`dist/web/${path}`);

const types: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
};

/** Nothing is loaded from elsewhere. The page connects elsewhere only to verify: another issuer's status list or DID. */
function policy({ issuer }: Worker): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self' data:",
    `connect-src 'self' ${new URL(issuer.endpoint).origin} https:`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join("; ");
}

/** The page, at the root and under each organisation's path. Only the files of the build can be named. */
export function addWeb(app: FastifyInstance, worker: Worker): void {
  const assets = new Set(readdirSync(built("assets")));
  const read = (path: string): Buffer => readFileSync(built(path));
  const pageHeaders = {
    "content-security-policy": policy(worker),
    "referrer-policy": "no-referrer",
    "cache-control": "no-cache",
  };

  app.get<{ Params: { org: string } }>("/orgs/:org", ({ params }, reply) =>
    reply.redirect(`./${encodeURIComponent(params.org)}/`),
  );
  for (const prefix of ["", "/orgs/:org"]) {
    app.get(`${prefix}/`, (_, reply) =>
      reply
        .headers(pageHeaders)
        .type(types[".html"] as string)
        .send(read("index.html")),
    );
    app.get<{ Params: { name: string } }>(`${prefix}/assets/:name`, ({ params: { name } }, reply) => {
      if (!assets.has(name)) return reply.callNotFound();
      // Each name holds a hash of the file.
      reply.header("cache-control", "public, max-age=31536000, immutable");
      return reply.type(types[extname(name)] ?? "application/octet-stream").send(read(`assets/${name}`));
    });
  }
}
