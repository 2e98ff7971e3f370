import { messageOf, parseTime } from "../common/index.js";
import { ensure, type ParsedVc, TOLERANCE_SECONDS } from "../vc/index.js";

export interface Stage {
  name: "form" | "signature" | "issuer" | "dates" | "status" | "schema" | "credentials" | "requirement";
  result: "passed" | "failed" | "skipped";
  message: string;
}

/** What a check says when it does not throw. */
export type Verdict = string | { skipped: string };

export interface Step {
  name: Stage["name"];
  /** Earlier stages that must not have failed. Nothing is fetched for a document that cannot be believed. */
  needs?: Stage["name"][];
  check(): Verdict | Promise<Verdict>;
}

export async function runStages(steps: Step[], explain = messageOf): Promise<{ isValid: boolean; stages: Stage[] }> {
  const stages: Stage[] = [];
  for (const { name, needs = [], check } of steps) {
    try {
      const blocked = stages.some((stage) => stage.result === "failed" && needs.includes(stage.name));
      const verdict = blocked ? { skipped: "An earlier stage failed." } : await check();
      stages.push(
        typeof verdict === "string"
          ? { name, result: "passed", message: verdict }
          : { name, result: "skipped", message: verdict.skipped },
      );
    } catch (error) {
      stages.push({ name, result: "failed", message: explain(error) });
    }
  }
  return { isValid: stages.every(({ result }) => result !== "failed"), stages };
}

export function firstFailure(stages: Stage[]): string | undefined {
  const failed = stages.find(({ result }) => result === "failed");
  return failed && `The ${failed.name} stage failed. ${failed.message}`;
}

export function checkDates(
  { validFrom, validUntil }: Pick<ParsedVc, "validFrom" | "validUntil">,
  now: number,
): Verdict {
  ensure((parseTime(validFrom) ?? 0) <= now + TOLERANCE_SECONDS, `It is not valid until ${validFrom}.`);
  ensure((parseTime(validUntil) ?? now) >= now - TOLERANCE_SECONDS, `It expired at ${validUntil}.`);
  return validUntil ? `It is valid until ${validUntil}.` : "It has no expiry.";
}
