// JSON-RPC on one WebSocket, within bounds. Whatever arrives is answered.
import type { FastifyBaseLogger } from "fastify";
import { type RawData, WebSocket } from "ws";
import { tryUtf8 } from "../../common/bytes.js";
import { AssayError } from "../../common/errors.js";
import { isObject, parseJsonInput } from "../../common/json.js";
import { publicError } from "../failure.js";
import { MAX_FRAME_BYTES } from "./requests.js";

const MAX_IN_FLIGHT = 32;
const MAX_UNREAD_BYTES = 32 * 1024 * 1024;
const IDLE_MS = 60_000;
const CLOSING_MS = 2000;
// RFC 6455, section 7.4.1.
const GOING_AWAY = 1001;
const TOO_BIG = 1009;

export interface Request {
  id: string | number;
  method: string;
  params: unknown[];
}

interface Peer {
  address: string;
  isLocal: boolean;
  send(reply: object): void;
}

export interface Protocol {
  /** Gives the last reply. Earlier ones go through `peer.send`. */
  answer(request: Request, peer: Peer): Promise<object>;
  /** The replies that end a request which failed. */
  refuse(request: Request, error: AssayError): object[];
}

/** Stands for a request that could not be read. Litentry's SDK always uses the id 1, and hears no other. */
const UNREAD: Request = { id: 1, method: "", params: [] };

function parseRequest(data: RawData, isBinary: boolean): Request {
  const text = isBinary ? undefined : tryUtf8(data as Buffer);
  if (text === undefined) throw new AssayError("invalid_input", "A request is a text frame, in UTF-8.");
  const message = parseJsonInput(text, "The frame");
  if (!isObject(message))
    throw new AssayError("invalid_input", "A request is an object with a method, params and an id.");
  const { id, method, params } = message;
  return {
    id: typeof id === "string" || typeof id === "number" ? id : UNREAD.id,
    method: typeof method === "string" ? method : "",
    params: Array.isArray(params) ? params : [],
  };
}

/** `ws` closes on an oversized frame before it tells anyone. This tells first, while a reply can still be sent. */
export class Socket extends WebSocket {
  override close(code?: number, reason?: string | Buffer): void {
    if (code === TOO_BIG) this.emit("oversized");
    super.close(code, reason);
  }
}

export class Connection {
  readonly #inFlight = new Set<Promise<void>>();
  readonly #idle = setTimeout(() => this.#inFlight.size === 0 && this.close(), IDLE_MS).unref();
  readonly #peer: Peer;
  readonly #closed: Promise<unknown>;
  #isClosing = false;

  constructor(
    private readonly socket: WebSocket,
    private readonly protocol: Protocol,
    from: Omit<Peer, "send">,
    private readonly log: FastifyBaseLogger,
  ) {
    this.#peer = { ...from, send: (reply) => socket.send(JSON.stringify(reply)) };
    this.#closed = new Promise((resolve) => socket.once("close", resolve));
    const tooLarge = `The frame is larger than ${MAX_FRAME_BYTES} bytes.`;
    socket
      .on("message", (data, isBinary) => this.#keepsUp() && this.#receive(data, isBinary))
      .on("ping", () => this.#keepsUp())
      .on("oversized", () => this.#refuse(UNREAD, new AssayError("limit_exceeded", tooLarge)))
      // An error is followed by `close`.
      .on("error", () => {})
      .on("close", () => clearTimeout(this.#idle));
  }

  /** Answers the requests in flight, then closes. */
  async close(): Promise<void> {
    this.#isClosing = true;
    await Promise.all(this.#inFlight);
    this.socket.close(GOING_AWAY);
    const deadline = setTimeout(() => this.socket.terminate(), CLOSING_MS);
    await this.#closed;
    clearTimeout(deadline);
  }

  /** Drops a client that sends without reading, whose replies would pile up here. */
  #keepsUp(): boolean {
    if (this.socket.bufferedAmount > MAX_UNREAD_BYTES) this.socket.terminate();
    return this.socket.readyState === WebSocket.OPEN;
  }

  #receive(data: RawData, isBinary: boolean): void {
    const answered = this.#answer(data, isBinary).finally(() => {
      this.#inFlight.delete(answered);
      if (this.socket.readyState === WebSocket.OPEN) this.#idle.refresh();
    });
    this.#inFlight.add(answered);
  }

  async #answer(data: RawData, isBinary: boolean): Promise<void> {
    let request = UNREAD;
    try {
      request = parseRequest(data, isBinary);
      if (this.#isClosing)
        throw new AssayError("unavailable", "The socket is closing. Try again.", { retryable: true });
      if (this.#inFlight.size >= MAX_IN_FLIGHT) {
        const message = `A socket may have ${MAX_IN_FLIGHT} requests in flight. Try again when one has ended.`;
        throw new AssayError("limit_exceeded", message, { retryable: true });
      }
      this.#peer.send(await this.protocol.answer(request, this.#peer));
    } catch (error) {
      this.#refuse(request, publicError(error, this.log));
    }
  }

  #refuse(request: Request, error: AssayError): void {
    for (const reply of this.protocol.refuse(request, error)) this.#peer.send(reply);
  }
}
