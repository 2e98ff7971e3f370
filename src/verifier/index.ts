// Whether to believe a credential: its stages, whom to trust, and what is required of it.
export { bindVerifier, type Verifier } from "./bind.js";
export type { Report } from "./credential-stages.js";
export { checkRequirement, type Requirement } from "./requirement.js";
export { type AdmissionReport, isHeldByPresenter } from "./requirement-stage.js";
export { failuresOf } from "./schema-stage.js";
export { firstFailure } from "./stages.js";
