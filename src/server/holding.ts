// Counts each HTTP request's body, and its reply until it has been read, against the worker's memory.
import { type Readable, Transform } from "node:stream";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { JSON_WEIGHT, type Lease } from "../common/index.js";

/** A body that says it is no longer than this is not worth counting. */
const SMALL_BODY_BYTES = 4096;
const UNREAD_MS = 30_000;

/** As it arrives, and not by Content-Length, which costs nothing to claim. */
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
  // The parser stops listening once it has failed.
  return body.on("error", (error) => counter.destroy(error)).pipe(counter.on("error", () => {}));
}

function releaseWhenSent({ socket }: FastifyRequest, { raw: response }: FastifyReply, lease: Lease): void {
  const release = (): void => {
    socket.off("close", release);
    lease.release();
  };
  // A response that waits behind another on its connection hears nothing when that closes.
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
    // From here on only the reply is held.
    lease.take((typeof payload === "string" || Buffer.isBuffer(payload) ? payload.length : 0) - lease.bytes);
    done();
  });
}
