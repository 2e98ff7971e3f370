// What `assay-vc/verify` offers alike under Node and in a browser.
export { AssayError } from "../common/errors.js";
export type { Clause } from "../common/outcome.js";
export type {
  AdmissionOptions as PresentationOptions,
  AdmissionReport as PresentationReport,
  CredentialOptions as ValidateOptions,
} from "./admission.js";
export { parseVc } from "./parse.js";
export type { Claim, ParsedVc } from "./reading.js";
export type { Requirement } from "./requirement.js";
export type { Stage } from "./stages.js";
export type { Report } from "./validate.js";
