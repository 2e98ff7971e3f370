// The verifier, as a worker runs it for others.
import { DEFAULT_ORG } from "../common/roles.js";
import { timeBoxed } from "../common/time-box.js";
import { fetchText } from "../net/fetch-text.js";
import { FETCH_MS, type Fetcher, MAX_FETCH_BYTES } from "../vc/fetcher.js";
import { bindVerifier, type Verifier } from "../vc/verifier.js";
import { knownOrg } from "./orgs.js";
import { status, statusList } from "./status.js";
import type { Worker } from "./worker.js";

/** Its own statuses come from its store: its public URL may be private, or not lead back to it. No caller's URL counts as typed. */
function fetcherOf(worker: Worker): Fetcher {
  const { endpoint } = worker.as(DEFAULT_ORG).issuer;
  return async (url, { body, accept } = {}) => {
    const path = url.startsWith(endpoint) ? url.slice(endpoint.length) : "";
    const [, org = DEFAULT_ORG, route, list, kind] =
      /^(?:\/orgs\/([^/]+))?\/(rpc|status\/(\d{1,9})\/(bitstring|token))$/.exec(path) ?? [];
    if (list) return statusList(await knownOrg(worker, org), Number(list), kind as "bitstring" | "token");
    const asked = route && body ? JSON.parse(body) : undefined;
    if (asked?.method === "status")
      return JSON.stringify({ result: await status(await knownOrg(worker, org), asked.params) });
    return fetchText(url, { body, accept, maxBytes: MAX_FETCH_BYTES, timeoutMs: FETCH_MS }, worker.networkOptions);
  };
}

export function verifierOf(worker: Worker): Verifier<object> {
  return bindVerifier(() => ({ fetch: fetcherOf(worker), timeBoxed }));
}
