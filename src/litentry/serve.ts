// Accepts WebSocket connections for Litentry's protocol, and hands each to the worker's methods or the imitated chain.

import type { IncomingMessage, Server } from "node:http";
import type { FastifyBaseLogger } from "fastify";
import { WebSocketServer } from "ws";
import type { Caller, Worker } from "../worker/index.js";
import { chainProtocol } from "./chain.js";
import { workerProtocol } from "./methods.js";
import { MAX_FRAME_BYTES } from "./requests.js";
import { Shielding } from "./shielding.js";
import { Connection, Socket } from "./socket.js";

const MAX_SOCKETS = 4096;

/** `server` must be listening already. The imitated chain is at /chain, and the worker's methods at any other path. */
export async function serveLitentry(
  server: Server,
  worker: Worker,
  { url, log, originOf }: { url: string; log: FastifyBaseLogger; originOf(request: IncomingMessage): Caller },
): Promise<{ close(): Promise<void> }> {
  const shielding = new Shielding(worker);
  const protocols = {
    worker: workerProtocol(worker, shielding),
    chain: chainProtocol(worker, shielding, url),
  };
  const connections = new Set<Connection>();
  const sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MAX_FRAME_BYTES,
    // `parseRequest` checks the UTF-8 instead, so that a bad frame gets an error in reply.
    skipUTF8Validation: true,
    // Handles one frame per turn of the event loop. Otherwise a burst of frames would block the thread, and quick
    // requests would all count as in flight at once.
    allowSynchronousEvents: false,
    WebSocket: Socket,
  });

  server.maxConnections = MAX_SOCKETS;
  server.on("request", (_, response) =>
    response.writeHead(426, { upgrade: "websocket", connection: "close" }).end("This port speaks WebSocket only.\n"),
  );
  server.on("upgrade", (request, stream, head) =>
    sockets.handleUpgrade(request, stream, head, (socket) => {
      const protocol = /^\/chain\/?(\?|$)/.test(request.url ?? "") ? protocols.chain : protocols.worker;
      const connection = new Connection(socket, stream, protocol, { from: originOf(request), worker, log });
      connections.add(connection);
      // A connection stays in the set until its requests end, so that the store is not closed while they run.
      socket.on("close", () => connection.close().then(() => connections.delete(connection)));
    }),
  );

  return {
    async close() {
      sockets.close();
      await Promise.all([...connections].map((connection) => connection.close()));
    },
  };
}
