// `assay-vc/verify` under Node, where every fetch goes through the outbound guard.
import { timeBoxed } from "../common/time-box.js";
import type { NetworkOptions } from "../net/network.js";
import { FETCH_MS, MAX_FETCH_BYTES } from "../vc/fetcher.js";
import { bindVerifier } from "./bind.js";

export * from "./public-names.js";

export const { validateVc, validateVp } = bindVerifier(
  (network: NetworkOptions & { requireTee?: string; collateral?: object; now?: Date }) => ({
    async checkTee(info, attestation) {
      const { checkWorker } = await import("../tee/check-worker.js");
      await checkWorker(info, attestation, { requireTee: "", ...network });
    },
    timeBoxed,
    async fetch(url, request) {
      const { fetchText } = await import("../net/fetch-text.js");
      return fetchText(url, { ...request, maxBytes: MAX_FETCH_BYTES, timeoutMs: FETCH_MS }, network);
    },
  }),
);
