// The entry point `assay-vc/verify` for browsers, where the browser's own rules replace the outbound guard.

import { bindVerifier } from "./bind.js";
import { browserFetcher } from "./browser-fetcher.js";

export * from "./public-names.js";

/** Documented in node.ts, whose types the package gives to browsers too. Its options for Node do not apply here. */
export const { validateVc, validateVp } = bindVerifier(() => ({
  fetch: browserFetcher,
  timeBoxed: (compile) => compile(),
}));
