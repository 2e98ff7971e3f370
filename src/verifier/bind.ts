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

/** Neither function rejects: whatever is wrong is a failed stage. */
export interface Verifier<Extra> {
  /** Checks a credential of any supported format, stage by stage, and what you `require` of it. */
  validateVc(credential: string | object, options?: CredentialOptions & Extra): Promise<Report>;
  /** Checks a presentation against your challenge and domain, every credential in it, and what you `require` of them. */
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
