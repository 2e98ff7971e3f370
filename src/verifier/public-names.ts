// What `assay-vc/verify` offers alike under Node and in a browser.
export { AssayError } from "../common/errors.js";
export type { Clause } from "../common/outcome.js";
export type { Claim, ParsedVc } from "../vc/parsed.js";
export { parseVc } from "../vc/read-credential.js";
export type { Report } from "./credential-stages.js";
export type { Requirement } from "./requirement.js";
export type {
  AdmissionOptions as PresentationOptions,
  AdmissionReport as PresentationReport,
  CredentialOptions as ValidateOptions,
} from "./requirement-stage.js";
export type { Stage } from "./stages.js";
