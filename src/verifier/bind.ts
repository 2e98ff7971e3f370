// Builds `validateVc` and `validateVp` for one platform: Node, a browser or a worker.

import { AssayError, isObject } from "../common/index.js";
import type { Report, ValidateOptions } from "./credential-stages.js";
import type { Platform } from "./platform.js";
import {
  type AdmissionOptions,
  type AdmissionReport,
  admit,
  admitCredential,
  type CredentialOptions,
} from "./requirement-stage.js";

/** The two functions of `assay-vc/verify`, which node.ts documents. */
export interface Verifier<Extra> {
  validateVc(credential: string | object, options?: CredentialOptions & Extra): Promise<Report>;
  validateVp(presentation: string | object, options: AdmissionOptions & Extra): Promise<AdmissionReport>;
}

/** A mistake in the options is the caller's and not the credential's, so it is thrown and not reported. */
function checkOptions(options: ValidateOptions): void {
  const refuse = (message: string): never => {
    throw new AssayError("invalid_input", message);
  };
  if (!isObject(options)) refuse("The options must be an object, such as { trust: [url] }.");
  const { trust = [], now } = options;
  if (!Array.isArray(trust)) refuse("`trust` must be a list, even of one issuer.");
  if (now && !Number.isFinite(now.getTime?.())) refuse("`now` must be a valid Date.");
}

/** `platformFor` is given each call's options, so a platform can take options of its own (`Extra`). */
export function bindVerifier<Extra extends object>(platformFor: (options: Extra) => Platform): Verifier<Extra> {
  return {
    async validateVc(credential, options = {} as Extra) {
      checkOptions(options);
      return admitCredential(credential, options, platformFor(options));
    },
    async validateVp(presentation, options = {} as AdmissionOptions & Extra) {
      checkOptions(options);
      return admit(presentation, options, platformFor(options));
    },
  };
}
