import type { Platform } from "./fetcher.js";
import { type Report, type ValidateOptions, validate } from "./validate.js";
import { type PresentationOptions, type PresentationReport, validatePresentation } from "./validate-presentation.js";

/** Neither function rejects: whatever is wrong is a failed stage. */
export interface Verifier<Extra> {
  /** Checks a credential of any supported format, stage by stage. */
  validateVc(credential: string | object, options?: ValidateOptions & Extra): Promise<Report>;
  /** Checks a presentation against your challenge and domain, and every credential in it. */
  validateVp(presentation: string | object, options: PresentationOptions & Extra): Promise<PresentationReport>;
}

/** Ties the checks to a platform, which may take options of its own. */
export function bindVerifier<Extra extends object>(platformFor: (options: Extra) => Platform): Verifier<Extra> {
  return {
    validateVc: (credential, options = {} as Extra) => validate(credential, options, platformFor(options)),
    validateVp: (presentation, options = {} as PresentationOptions & Extra) =>
      validatePresentation(presentation, options, platformFor(options)),
  };
}
