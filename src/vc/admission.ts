// A presentation against a requirement, in one call.
import { isObject } from "../common/json.js";
import type { Platform } from "./fetcher.js";
import { readPresentation } from "./presentation.js";
import { ensure, type ParsedVc } from "./reading.js";
import { checkRequirement, type Requirement, shortfall } from "./requirement.js";
import { runStages, type Verdict } from "./stages.js";
import { type PresentationOptions, type PresentationReport, validatePresentation } from "./validate-presentation.js";

export interface AdmissionOptions extends PresentationOptions {
  /** Also demand a true credential that meets this, and that is the presenter's own. It needs `trust` and `domain`. */
  require?: Requirement;
}

export interface AdmissionReport extends PresentationReport {
  /** The credential that met the requirement. */
  matched?: ParsedVc;
}

/** Anyone can wrap another person's credential in a presentation of their own. This is what tells the two apart. */
export function isHeldByPresenter(input: unknown, { holder }: PresentationReport, { document }: ParsedVc): boolean {
  if (readPresentation(input).isKeyBound) return true;
  return holder !== undefined && isObject(document.credentialSubject) && document.credentialSubject.id === holder;
}

/** Never rejects: whatever is wrong is a failed stage. */
export async function admit(input: unknown, options: AdmissionOptions, platform: Platform): Promise<AdmissionReport> {
  const report = await validatePresentation(input, options, platform);
  const { require: requirement, trust, domain } = options;
  if (requirement === undefined) return report;
  let matched: ParsedVc | undefined;

  const check = (): Verdict => {
    checkRequirement(requirement);
    ensure(
      trust?.length && domain,
      "A requirement needs `trust` and `domain`: anyone can sign any claim, and pass on any presentation.",
    );
    if (!report.isValid) return { skipped: "An earlier stage failed." };
    const credentials = report.credentials.flatMap(({ credential }) => credential ?? []);
    const reasons = credentials.map((each) =>
      isHeldByPresenter(input, report, each)
        ? shortfall(each, requirement)
        : "It is not bound to the key that presented it.",
    );
    matched = credentials[reasons.indexOf(undefined)];
    ensure(matched, reasons.join(" ") || "It holds no credential.");
    return "It holds a true credential that meets the requirement.";
  };

  const { isValid, stages } = await runStages([{ name: "requirement", check }]);
  return { ...report, isValid: report.isValid && isValid, stages: [...report.stages, ...stages], matched };
}
