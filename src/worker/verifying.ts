// The verifier, as a worker runs it for others.
import { api } from "../common/api.js";
import { AssayError } from "../common/errors.js";
import { DEFAULT_ORG } from "../common/roles.js";
import { timeBoxed } from "../common/time-box.js";
import { validate } from "../common/validate.js";
import { fetchText } from "../net/fetch-text.js";
import { FETCH_MS, type Fetcher, MAX_FETCH_BYTES } from "../vc/fetcher.js";
import { bindVerifier, type Verifier } from "../vc/verifier.js";
import { knownOrg } from "./orgs.js";
import { status, statusList } from "./status.js";
import type { Worker } from "./worker.js";

/** Its own statuses come from its store: its public URL may be private, or not lead back to it. No caller's URL counts as typed. */
function fetcherOf(worker: Worker, onStoreFailure: (error: unknown) => never): Fetcher {
  const { endpoint } = worker.as(DEFAULT_ORG).issuer;
  return async (url, { body, accept } = {}) => {
    const path = url.startsWith(endpoint) ? url.slice(endpoint.length) : "";
    const [, org = DEFAULT_ORG, route, list, kind] =
      /^(?:\/orgs\/([^/]+))?\/(rpc|status\/(\d{1,9})\/(bitstring|token))$/.exec(path) ?? [];
    const fromStore = <T>(read: (own: Worker) => Promise<T>): Promise<T> =>
      knownOrg(worker, org)
        .then(read)
        .catch((error) => (error instanceof AssayError ? Promise.reject(error) : onStoreFailure(error)));
    if (list) return fromStore((own) => statusList(own, Number(list), kind as "bitstring" | "token"));
    const asked = route && body ? JSON.parse(body) : undefined;
    if (asked?.method === "status") {
      const params = validate(api.status.params, asked.params, "The credential's id is wrong");
      return JSON.stringify({ result: await fromStore((own) => status(own, params)) });
    }
    return fetchText(url, { body, accept, maxBytes: MAX_FETCH_BYTES, timeoutMs: FETCH_MS }, worker.networkOptions);
  };
}

/** Unlike other verifiers, it rejects if the worker's store fails: that is no verdict on the credential. */
export function verifierOf(worker: Worker): Verifier<object> {
  async function checked<T>(check: (verifier: Verifier<object>) => Promise<T>): Promise<T> {
    let failure: AssayError | undefined;
    const fetch = fetcherOf(worker, (cause) => {
      const message = "The worker's store failed, so nothing was decided. Try again.";
      failure = new AssayError("unavailable", message, { retryable: true, cause });
      throw failure;
    });
    const report = await check(bindVerifier(() => ({ fetch, timeBoxed })));
    if (failure) throw failure;
    return report;
  }
  return {
    validateVc: (...given) => checked(({ validateVc }) => validateVc(...given)),
    validateVp: (...given) => checked(({ validateVp }) => validateVp(...given)),
  };
}
