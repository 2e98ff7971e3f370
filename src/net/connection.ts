// Holds one keep-alive HTTP connection, which connects only to addresses that were checked beforehand.

import { isIP, type LookupFunction, type Socket } from "node:net";
import { buildConnector, Client } from "undici";
import { readBody } from "./body.js";
import { brokenConnection, connectFailure } from "./failure.js";
import type { CallBudget, HttpReply, HttpRequest } from "./http.js";

// Shorter than the idle timeout of common servers, so that a POST, which is never retried, is seldom sent on a
// connection that the server has closed.
const IDLE_MS = 1500;
// By default Node tries each address of a host for only 250 ms, which can be too short for a distant host.
const ADDRESS_ATTEMPT_MS = 1000;

/** A request that passed every check, with its route applied. */
export interface Call extends Omit<HttpRequest, "url"> {
  url: URL;
}

/**
 * Serves one call at a time. undici's own pools are not used: they cannot abort a call while it is still connecting, so
 * a stalled handshake would outlive its deadline.
 */
export class Connection {
  readonly #client: Client;
  readonly #destroyed = new AbortController();
  #socket?: Socket;

  /** `vettedAddresses` is asked before every connect, and the socket goes to those addresses and no others. */
  constructor(origin: string, vettedAddresses: () => Promise<string[]>, onDisconnect: () => void) {
    this.#client = new Client(origin, {
      connect: (options, callback) => {
        vettedAddresses()
          .then((addresses) => this.#connect(options, addresses))
          .then(
            (socket) => callback(null, socket),
            (error: Error) => callback(connectFailure(error, options.protocol === "https:"), null),
          );
      },
      keepAliveTimeout: IDLE_MS,
      keepAliveMaxTimeout: IDLE_MS,
      // undici's timeouts are off, because `Pool.attempt` times the whole attempt.
      headersTimeout: 0,
      bodyTimeout: 0,
    });
    this.#client.on("disconnect", onDisconnect);
  }

  get isOpen(): boolean {
    return this.#socket?.destroyed === false;
  }

  async exchange({ method, url, headers, body }: Call, { maxReplyBytes, received }: CallBudget): Promise<HttpReply> {
    const reply = await this.#client.request({
      method,
      path: url.pathname + url.search,
      headers: headers.flat(),
      body: body.length > 0 ? body : null,
    });
    const socket = this.#socket;
    const status = reply.statusCode;
    // Destroying the connection fails a body that nobody is reading, which must not become an uncaught error.
    reply.body.on("error", () => {});
    const hasBody = method !== "HEAD" && status !== 204 && status !== 304;
    if (!hasBody) await reply.body.dump();
    const content = hasBody ? await readBody(reply.body, reply.headers, maxReplyBytes, received) : new Uint8Array();
    // If a body has no declared length, undici treats a connection reset as its normal end. Report it as a failure.
    const isFramed = "content-length" in reply.headers || "transfer-encoding" in reply.headers;
    if (hasBody && !isFramed && socket?.errored && "syscall" in socket.errored) throw brokenConnection();
    const pairs = Object.entries(reply.headers).flatMap(([name, values = []]) =>
      [values].flat().map((value): [string, string] => [name, value]),
    );
    return { ok: true, status, headers: pairs, body: content };
  }

  /** Closes the socket in whatever state it is. An exchange in progress rejects at once. */
  destroy(): void {
    this.#client.destroy(() => {});
    this.#destroyed.abort();
  }

  #connect(options: buildConnector.Options, addresses: string[]): Promise<Socket> {
    const { signal } = this.#destroyed;
    signal.throwIfAborted();
    const answers = addresses.map((address) => ({ address, family: isIP(address) }));
    const lookup: LookupFunction = (_name, _options, callback) => setImmediate(callback, null, answers);
    const connect = buildConnector({
      lookup,
      signal,
      timeout: 0,
      autoSelectFamily: true,
      autoSelectFamilyAttemptTimeout: ADDRESS_ATTEMPT_MS,
    });
    return new Promise((resolve, reject) => {
      connect(options, (error, socket) => {
        if (error) return reject(error);
        this.#socket = socket;
        resolve(socket);
      });
    });
  }
}
