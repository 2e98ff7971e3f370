// `assay-vc/verify` in a browser, whose own rules take the place of the outbound guard.

import { bindVerifier } from "./bind.js";
import { browserFetcher } from "./browser-fetcher.js";

export * from "./public-names.js";

export const { validateVc, validateVp } = bindVerifier(() => ({
  fetch: browserFetcher,
  timeBoxed: (compile) => compile(),
}));
