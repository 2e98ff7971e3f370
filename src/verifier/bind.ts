// Builds `validateVc` and `validateVp` for one platform: Node, a browser or a worker.

import type { Report } from "./credential-stages.js";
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

/** `platformFor` is given each call's options, so a platform can take options of its own (`Extra`). */
export function bindVerifier<Extra extends object>(platformFor: (options: Extra) => Platform): Verifier<Extra> {
  return {
    validateVc: (credential, options = {} as Extra) => admitCredential(credential, options, platformFor(options)),
    validateVp: (presentation, options = {} as AdmissionOptions & Extra) =>
      admit(presentation, options, platformFor(options)),
  };
}
