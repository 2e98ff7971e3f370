import { randomUUID } from "node:crypto";
import type { Server } from "node:http";
import Fastify, { type FastifyError, type FastifyInstance, LogController } from "fastify";
import { AssayError } from "../common/errors.js";
import { addWalletRoutes } from "../openid/index.js";
import type { Origin } from "../worker/authenticate.js";
import { knownOrg } from "../worker/orgs.js";
import type { Worker } from "../worker/worker.js";
import { markFailed, publicError } from "./failure.js";
import { addOauth } from "./oauth.js";
import type { OriginOf } from "./origin.js";
import { addPlayground } from "./playground.js";
import { addPublished } from "./published.js";
import { addRpc, rpcFailure } from "./rpc.js";
import { addVerifyRoutes } from "./verify-routes.js";
import { addWeb } from "./web.js";

declare module "fastify" {
  interface FastifyRequest {
    /** The worker as the organisation in the path. */
    worker: Worker;
    caller: Origin;
  }
}

const READY_MS = 5000;

function errorOf(error: FastifyError): AssayError | undefined {
  if (error.statusCode === 413) return new AssayError("limit_exceeded", "The request's body is too large.");
  return error.statusCode && error.statusCode < 500 ? new AssayError("invalid_input", error.message) : undefined;
}

function addProbes(app: FastifyInstance, worker: Worker): void {
  app.get("/health", async () => ({ status: "ok" }));
  app.get("/ready", async (_, reply) => {
    try {
      await new Promise((resolve, reject) => {
        setTimeout(reject, READY_MS).unref();
        Promise.all([worker.store.ping(), worker.engine.pool.acquire()]).then(resolve, reject);
      });
      return { status: "ready" };
    } catch {
      return reply.code(503).send({ status: "not ready" });
    }
  });
  app.get("/metrics", async (_, reply) =>
    reply.type(worker.metrics.registry.contentType).send(await worker.metrics.registry.metrics()),
  );
}

/** The default organisation's routes are at the root, and every other's under /orgs/<name>. */
function addOrgRoutes(app: FastifyInstance, worker: Worker): void {
  app.addHook("onRequest", async (request) => {
    worker.rates.admitAddress(request.caller);
    const { org } = request.params as { org?: string };
    request.worker = org === undefined ? worker : await knownOrg(worker, org);
  });
  addRpc(app, worker);
  addPublished(app);
  addOauth(app);
  addVerifyRoutes(app, worker);
  addWalletRoutes(app);
}

/** The worker's routes, on a server that is listening already. */
export async function createApp(
  server: Server,
  worker: Worker,
  options: { logLevel: string; originOf: OriginOf },
): Promise<FastifyInstance> {
  const app = Fastify({
    serverFactory: () => server,
    logger: { level: options.logLevel, stream: process.stderr, base: null },
    // Its own lines would show addresses and URLs.
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: () => randomUUID(),
  });
  app.decorateRequest("worker").decorateRequest("caller");

  // Bodies stay text, whatever their type, so that each route can parse strictly.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "string" }, (_, body, done) => done(null, body));

  // Any site may call: authority comes from a signature or a token, never from a cookie.
  app.addHook("onRequest", (request, reply, done) => {
    request.caller = options.originOf(request.raw);
    reply.headers({
      "access-control-allow-origin": "*",
      "x-content-type-options": "nosniff",
      "x-request-id": request.id,
    });
    done();
  });
  app.options("*", (_, reply) =>
    reply
      .code(204)
      .headers({ "access-control-allow-headers": "authorization, content-type", "access-control-max-age": 7200 })
      .send(),
  );

  app.setErrorHandler((thrown: FastifyError, request, reply) => {
    const error = errorOf(thrown) ?? publicError(thrown, request.log);
    if (error.code === "rate_limited") worker.metrics.refused(error.code);
    markFailed(reply, error).send(request.url.endsWith("/rpc") ? rpcFailure(null, error) : { error });
  });
  app.setNotFoundHandler((_, reply) => {
    reply.code(404).send({ error: new AssayError("not_found", "There is no such route. The API is at POST /rpc.") });
  });

  addProbes(app, worker);
  addWeb(app, worker);
  addPlayground(app, worker);
  for (const prefix of ["", "/orgs/:org"]) app.register(async (scope) => addOrgRoutes(scope, worker), { prefix });

  await app.ready();
  return app;
}
