// Fetches one text document through the address guard, with limits on size and time.

import type { Lease } from "../common/index.js";
import { AssayError, decodeText, defaultLimits, utf8 } from "../common/index.js";
import { isRetryableStatus } from "./http.js";
import { leased } from "./leased.js";
import { createNetwork, type NetworkOptions } from "./network.js";

interface TextRequest {
  /** Whether the user typed the URL. If so, its host is allowed even if it has a private address. */
  typed?: boolean;
  /** JSON to POST. */
  body?: string;
  accept?: string;
  maxBytes: number;
  timeoutMs: number;
  /** On a worker, the memory lease that the reply's bytes are counted against. */
  lease?: Lease;
}

/** Throws `unavailable` unless the reply has status 200. */
export async function fetchText(url: string, request: TextRequest, options: NetworkOptions): Promise<string> {
  const { typed, body, accept, maxBytes, timeoutMs, lease } = request;
  const ownHost = typed ? URL.parse(url)?.host : undefined;
  const network = createNetwork({
    ...options,
    allowHosts: [...(options.allowHosts ?? []), ...(ownHost ? [ownHost] : [])],
  });
  const headers = Object.entries({ ...(accept && { accept }), ...(body && { "content-type": "application/json" }) });
  const reply = await (lease ? leased(network.send, lease) : network.send)(
    { method: body ? "POST" : "GET", url, headers, body: utf8(body ?? "") },
    { timeoutMs, maxReplyBytes: maxBytes, maxHeaders: defaultLimits.httpHeaders, deadline: Date.now() + timeoutMs },
  ).finally(network.close);
  if (reply.ok && reply.status === 200) return decodeText(reply.body, url);
  const cause = reply.ok ? `it answered with status ${reply.status}` : reply.message;
  throw new AssayError("unavailable", `Cannot read ${url}: ${cause}.`, {
    retryable: reply.ok ? isRetryableStatus(reply.status) : reply.retryable,
  });
}
