// The verifier, as a worker runs it for others.
import { rpcUrl } from "../common/rpc-reply.js";
import { timeBoxed } from "../common/time-box.js";
import { fetchText } from "../net/fetch-text.js";
import { FETCH_MS, type Fetcher, MAX_FETCH_BYTES } from "../vc/fetcher.js";
import { bindVerifier, type Verifier } from "../vc/verifier.js";
import { status, statusList } from "./status.js";
import type { Worker } from "./worker.js";

/** Its own statuses come from its store: its public URL may be private, or not lead back to it. No caller's URL counts as typed. */
function fetcherOf(worker: Worker): Fetcher {
  const { endpoint } = worker.issuer;
  return async (url, { body, accept } = {}) => {
    const [, list, kind] =
      (url.startsWith(endpoint) && /^\/status\/(\d+)\/(bitstring|token)$/.exec(url.slice(endpoint.length))) || [];
    if (list) return statusList(worker, Number(list), kind as "bitstring" | "token");
    const asked = url === rpcUrl(endpoint) && body ? JSON.parse(body) : undefined;
    if (asked?.method === "status") return JSON.stringify({ result: await status(worker, asked.params) });
    return fetchText(url, { body, accept, maxBytes: MAX_FETCH_BYTES, timeoutMs: FETCH_MS }, worker.networkOptions);
  };
}

export function verifierOf(worker: Worker): Verifier<object> {
  return bindVerifier(() => ({ fetch: fetcherOf(worker), timeBoxed }));
}
