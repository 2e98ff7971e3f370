// Serves POST /playground, which compiles and runs a contract for the playground on the worker's page.

import type { FastifyInstance } from "fastify";
import { AssayError, parseJsonInput } from "../common/index.js";
import type { Worker } from "../worker/index.js";
import { loadPlayground } from "./lazy.js";

/** The route runs any code that it is sent, so it exists only under --dev and answers only local callers. */
export function addPlayground(app: FastifyInstance, worker: Worker): void {
  if (!worker.dev) return;
  app.post("/playground", async (request, reply) => {
    reply.removeHeader("access-control-allow-origin");
    if (!request.caller.isLocal)
      throw new AssayError("forbidden", "The playground answers only the worker's own page, opened on this machine.");
    const { play } = await loadPlayground();
    return play(worker.engine, parseJsonInput(String(request.body ?? ""), "The body"), request.caller.gate);
  });
}
