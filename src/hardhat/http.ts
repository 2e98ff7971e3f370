// Turns a test's mocks or recording into an HTTP transport, and the run's HTTP calls into records for the test.

import { resolve } from "node:path";
import { isObject } from "../common/index.js";
import { readJsonFile } from "../common/node.js";
import type { Exchange, Transport } from "../net/index.js";
import { mockTransport, type Recording, readRecording, replayTransport } from "../net/stand-ins/index.js";
import type { Http, HttpCall } from "./types.js";

/** A recording's path is relative to `root`, the project's root. */
export function transportOf(http: Http, root: string): { transport: Transport; recording?: Recording } {
  if (typeof http !== "string" && !(isObject(http) && "recording" in http)) return { transport: mockTransport(http) };
  const recording =
    typeof http === "string"
      ? readRecording(readJsonFile(resolve(root, http), "the recording"), http)
      : readRecording(http, "http");
  return { transport: replayTransport(recording), recording };
}

export function callOf({ request, result, ms, mask }: Exchange): HttpCall {
  return {
    method: request.method,
    url: mask(request.url),
    headers: Object.fromEntries(request.headers.map(([name, value]) => [name.toLowerCase(), mask(value)])),
    body: mask(new TextDecoder().decode(request.body)),
    ...(result.ok && { status: result.status }),
    ms,
  };
}
