import type { FastifyInstance } from "fastify";
import { AssayError } from "../common/errors.js";
import { parseJsonInput } from "../common/json.js";
import type { Worker } from "../worker/runtime/worker.js";

/** Compiles and runs whatever it is sent, so it exists only under --dev, and only for this machine's own page. */
export function addPlayground(app: FastifyInstance, worker: Worker): void {
  if (!worker.dev) return;
  app.post("/playground", async (request, reply) => {
    reply.removeHeader("access-control-allow-origin");
    if (!request.caller.isLocal)
      throw new AssayError("forbidden", "The playground answers only the worker's own page, opened on this machine.");
    const { play } = await import("../issuing/playground.js");
    return play(worker, parseJsonInput(String(request.body ?? ""), "The body"), request.caller.gate);
  });
}
