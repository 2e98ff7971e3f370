// What `assay-vc/verify` offers alike under Node and in a browser.
export { AssayError } from "../common/errors.js";
export type { Clause } from "../common/outcome.js";
export { parseVc } from "./parse.js";
export type { Claim, ParsedVc } from "./reading.js";
export type { Stage } from "./stages.js";
export type { Report, ValidateOptions } from "./validate.js";
export type { PresentationOptions, PresentationReport } from "./validate-presentation.js";
