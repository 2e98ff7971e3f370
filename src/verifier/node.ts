// The entry point `assay-vc/verify` for Node, where every fetch goes through the outbound guard.

import { timeBoxed } from "../common/node.js";
import type { NetworkOptions } from "../net/index.js";
import { FETCH_MS, MAX_FETCH_BYTES } from "../vc/index.js";
import { bindVerifier } from "./bind.js";
import { loadNet, loadTee } from "./lazy.js";

export * from "./public-names.js";

export const { validateVc, validateVp } = bindVerifier(
  (network: NetworkOptions & { requireTee?: string; collateral?: object; now?: Date }) => ({
    async checkTee(info, attestation) {
      const { checkWorker } = await loadTee();
      await checkWorker(info, attestation, { requireTee: "", ...network });
    },
    timeBoxed,
    async fetch(url, request) {
      const { fetchText } = await loadNet();
      return fetchText(url, { ...request, maxBytes: MAX_FETCH_BYTES, timeoutMs: FETCH_MS }, network);
    },
  }),
);
