import { randomUUID } from "node:crypto";
import type { Server } from "node:http";
import Fastify, { type FastifyError, type FastifyInstance, LogController } from "fastify";
import { AssayError, type ErrorCode } from "../common/errors.js";
import type { Worker } from "../worker/worker.js";
import { publicError } from "./failure.js";
import { addRpc, rpcFailure } from "./rpc.js";
import { addStandardRoutes } from "./standard-routes.js";

const statuses: Partial<Record<ErrorCode, number>> = {
  invalid_input: 400,
  unauthorized: 401,
  not_found: 404,
  unavailable: 503,
};

function errorOf(error: FastifyError): AssayError | undefined {
  if (error.statusCode === 413) return new AssayError("limit_exceeded", "The request's body is too large.");
  return error.statusCode && error.statusCode < 500 ? new AssayError("invalid_input", error.message) : undefined;
}

/** The worker's routes, on a server that is listening already. */
export async function createApp(server: Server, worker: Worker, logLevel: string): Promise<FastifyInstance> {
  const app = Fastify({
    serverFactory: () => server,
    logger: { level: logLevel, stream: process.stderr, base: null },
    // Its own lines would show addresses and URLs.
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: () => randomUUID(),
  });

  // Bodies stay text, whatever their type, so that each route can parse strictly.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "string" }, (_, body, done) => done(null, body));

  // Any site may call: authority comes from a signature or a token, never from a cookie.
  app.addHook("onRequest", (request, reply, done) => {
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
    reply
      .code(thrown.statusCode ?? statuses[error.code] ?? 500)
      .send(request.url === "/rpc" ? rpcFailure(null, error) : { error });
  });
  app.setNotFoundHandler((_, reply) => {
    reply.code(404).send({ error: new AssayError("not_found", "There is no such route. The API is at POST /rpc.") });
  });

  app.get("/health", async () => ({ status: "ok" }));
  app.get("/ready", async (_, reply) => {
    try {
      await Promise.all([worker.store.ping(), worker.engine.pool.acquire()]);
      return { status: "ready" };
    } catch {
      return reply.code(503).send({ status: "not ready" });
    }
  });
  addStandardRoutes(app, worker);
  addRpc(app, worker);

  await app.ready();
  return app;
}
