import type { Platform } from "./fetcher.js";
import { type Report, type ValidateOptions, validate } from "./validate.js";

export interface Verifier<Extra> {
  /** Checks a credential stage by stage. It never rejects: whatever is wrong is a failed stage. */
  validateVc(credential: string | object, options?: ValidateOptions & Extra): Promise<Report>;
}

/** Ties the checks to a platform, which may take options of its own. */
export function bindVerifier<Extra extends object>(platformFor: (options: Extra) => Platform): Verifier<Extra> {
  return {
    validateVc: (credential, options = {} as Extra) => validate(credential, options, platformFor(options)),
  };
}
