// What an organisation publishes for verifiers to fetch.
import { createHash } from "node:crypto";
import type { FastifyInstance } from "fastify";
import { schemaById } from "../worker/deployments.js";
import { LIST_CACHE_SECONDS, statusList } from "../worker/status.js";
import { publishedTrustList } from "../worker/trust-list.js";

const listTypes = { bitstring: "application/vc+ld+json", token: "application/statuslist+jwt" } as const;

export function addPublished(app: FastifyInstance): void {
  app.get<{ Params: { "*": string } }>("/schemas/*", async ({ worker, params }, reply) => {
    const schema = await schemaById(worker, params["*"]);
    return reply.type("application/schema+json").send(schema);
  });

  for (const kind of ["bitstring", "token"] as const) {
    app.get<{ Params: { list: string } }>(
      `/status/:list(^\\d{1,9}$)/${kind}`,
      async ({ worker, params, headers }, reply) => {
        const list = Buffer.from(await statusList(worker, Number(params.list), kind));
        const etag = `"${createHash("sha256").update(list).digest("base64url")}"`;
        reply.headers({ etag, "cache-control": `public, max-age=${LIST_CACHE_SECONDS}` });
        return headers["if-none-match"]?.includes(etag)
          ? reply.code(304).send()
          : reply.type(listTypes[kind]).send(list);
      },
    );
  }

  app.get("/trusted-issuers", ({ worker }) => publishedTrustList(worker));
}
