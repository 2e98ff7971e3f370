// Calls dstack's guest agent, the service that gives keys and quotes inside a TEE, over its Unix socket.

import { existsSync } from "node:fs";
import { type IncomingMessage, request } from "node:http";
import type { ZodType } from "zod";
import { AssayError, messageOf } from "../common/index.js";

const SOCKETS = ["/var/run/dstack.sock", "/run/dstack.sock", "/var/run/dstack/dstack.sock", "/run/dstack/dstack.sock"];
const MAX_REPLY_BYTES = 1024 * 1024;

/**
 * Sends JSON over HTTP. `@phala/dstack-sdk` sends the same requests, but is not used: it has version 1 of the noble
 * libraries as peers, and npm will not install it beside version 2.
 */
export class Agent {
  private readonly socketPath: string;

  constructor(private readonly timeoutMs: number) {
    const chosen = process.env.DSTACK_SIMULATOR_ENDPOINT;
    const candidates = chosen ? [chosen] : SOCKETS;
    const found = candidates.find((path) => existsSync(path));
    if (!found) {
      throw new AssayError(
        "unavailable",
        `There is no dstack guest agent at ${candidates[0]}. Run inside a dstack VM, with the agent's socket mounted.`,
      );
    }
    this.socketPath = found;
  }

  async call<T>(route: string, body: object, shape: ZodType<T>): Promise<T> {
    const signal = AbortSignal.timeout(this.timeoutMs);
    const text = await this.post(route, JSON.stringify(body), signal).catch((error: unknown) => {
      throw this.failure(route, signal.aborted ? `no answer within ${this.timeoutMs} ms` : messageOf(error), true);
    });
    try {
      return shape.parse(JSON.parse(text));
    } catch {
      // The parser's message is dropped, since it may quote a key.
      throw this.failure(route, "its answer is not of the expected form");
    }
  }

  failure(route: string, why: string, retryable = false): AssayError {
    const message = `The dstack guest agent at ${this.socketPath} failed at ${route}: ${why.replace(/\.$/, "")}.`;
    return new AssayError("unavailable", message, { retryable });
  }

  private async post(path: string, body: string, signal: AbortSignal): Promise<string> {
    const { socketPath } = this;
    const headers = { "content-type": "application/json" };
    const reply = await new Promise<IncomingMessage>((resolve, reject) => {
      request({ socketPath, path, method: "POST", headers, signal, agent: false }, resolve)
        .on("error", reject)
        .end(body);
    });
    let text = "";
    for await (const chunk of reply.setEncoding("utf8")) {
      text += chunk;
      if (text.length > MAX_REPLY_BYTES) throw new Error(`its answer is larger than ${MAX_REPLY_BYTES} bytes`);
    }
    if (reply.statusCode !== 200) throw new Error(`it answered with status ${reply.statusCode}`);
    return text;
  }
}
