// Counts each HTTP request's body, and its reply until the client has read it, against the worker's memory limit.

import { type Readable, Transform } from "node:stream";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { JSON_WEIGHT, type Lease } from "../common/index.js";

/** A body whose Content-Length is at most this is too small to be worth counting. */
const SMALL_BODY_BYTES = 4096;
const UNREAD_MS = 30_000;

/** Counts a body's bytes as they arrive. Content-Length is not used, since a client can claim any length for free. */
function counted(body: Readable, lease: Lease): Readable {
  const counter = new Transform({
    transform(chunk: Buffer, _, done) {
      try {
        lease.take(JSON_WEIGHT * chunk.length);
      } catch (error) {
        body.unpipe(counter).resume();
        return done(error as Error);
      }
      done(null, chunk);
    },
  });
  // Fastify's body parser stops listening after a failure, so an empty listener keeps a later error from being thrown.
  return body.on("error", (error) => counter.destroy(error)).pipe(counter.on("error", () => {}));
}

function releaseWhenSent({ socket }: FastifyRequest, { raw: response }: FastifyReply, lease: Lease): void {
  const release = (): void => {
    socket.off("close", release);
    lease.release();
  };
  // A pipelined response that is queued behind another gets no `close` event when the socket closes.
  socket.setMaxListeners(0).once("close", release);
  response.once("close", release).setTimeout(UNREAD_MS);
  if (socket.destroyed) release();
}

export function addHolding(app: FastifyInstance): void {
  app.addHook("preParsing", ({ headers, caller }, _, body, done) => {
    const isSmall = !headers["transfer-encoding"] && Number(headers["content-length"] ?? 0) <= SMALL_BODY_BYTES;
    done(null, isSmall ? body : counted(body, caller.lease));
  });
  app.addHook("onSend", (request, reply, payload, done) => {
    const { lease } = request.caller;
    releaseWhenSent(request, reply, lease);
    // A body that no route has read would hold up the connection's next request.
    if (!request.raw.complete) request.raw.unpipe().resume();
    // The request has been handled, so the lease is resized to cover only the reply.
    lease.take((typeof payload === "string" || Buffer.isBuffer(payload) ? payload.length : 0) - lease.bytes);
    done();
  });
}
