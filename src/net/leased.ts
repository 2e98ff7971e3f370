// Counts a reply's bytes against a worker's memory limit as they arrive, so that large replies cannot exhaust it.

import { JSON_WEIGHT, type Lease } from "../common/index.js";
import type { Transport } from "./http.js";

/**
 * Wraps `transport` so that it rejects, usually with `busy`, when the lease has no room. It does not return an
 * `HttpFailure` then, because the provider did not fail.
 */
export function leased(transport: Transport, lease: Lease, weight = JSON_WEIGHT): Transport {
  return async (request, budget) => {
    const full = new AbortController();
    const signal = budget.signal ? AbortSignal.any([budget.signal, full.signal]) : full.signal;
    function received(bytes: number): void {
      try {
        lease.take(weight * bytes);
      } catch (error) {
        full.abort(error);
      }
    }
    const result = await transport(request, { ...budget, signal, received });
    full.signal.throwIfAborted();
    return result;
  };
}
