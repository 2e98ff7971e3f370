// `assay-vc/verify` in a browser, whose own rules take the place of the outbound guard.
import { browserFetcher } from "./vc/browser-fetcher.js";
import { bindVerifier } from "./vc/verifier.js";

export * from "./vc/exports.js";

export const { validateVc, validateVp } = bindVerifier(() => ({
  fetch: browserFetcher,
  timeBoxed: (compile) => compile(),
}));
