// Counts a call's reply against a worker's memory while it arrives, so that many large ones at once cannot fill it.

import { JSON_WEIGHT, type Lease } from "../common/index.js";
import type { Transport } from "./http.js";

/** Rejects with `busy` when there is no room. That is no failure of the provider, so it is never a result. */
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
