import { nowSeconds, parseTime } from "../common/clock.js";
import { messageOf } from "../common/errors.js";
import type { Fetcher, Platform } from "./fetcher.js";
import { readCredential } from "./parse.js";
import { ensure, type ParsedVc } from "./reading.js";
import { checkSchema, type SchemaOptions } from "./schema-stage.js";
import { findTrust } from "./trust.js";

const stageNames = ["form", "signature", "issuer", "dates", "status", "schema"] as const;

/** Clocks disagree a little. */
const TOLERANCE_SECONDS = 60;

export interface Stage {
  name: (typeof stageNames)[number];
  result: "passed" | "failed" | "skipped";
  message: string;
}

export interface Report {
  /** Whether no stage failed. This is not the claim's value: a valid credential may say false. */
  isValid: boolean;
  /** The claim's value, given only for a valid credential. */
  value?: boolean;
  stages: Stage[];
  /** What the credential says, if it could be read. Rely on it only when `isValid`. */
  credential?: ParsedVc;
}

export interface ValidateOptions extends SchemaOptions {
  /** Issuers to accept: DIDs, Ed25519 keys in hex, or workers' URLs. */
  trust?: readonly string[];
  /** Accept whoever signed. Anyone can sign, so this shows only that the credential is unchanged. */
  anyIssuer?: boolean;
  /** The time to judge dates by. */
  now?: Date;
}

type Verdict = string | { skipped: string };

function checkDates({ validFrom, validUntil }: ParsedVc, now: number): Verdict {
  ensure((parseTime(validFrom) ?? 0) <= now + TOLERANCE_SECONDS, `It is not valid until ${validFrom}.`);
  ensure((parseTime(validUntil) ?? now) >= now - TOLERANCE_SECONDS, `It expired at ${validUntil}.`);
  return validUntil ? `It is valid until ${validUntil}.` : "It has no expiry.";
}

async function checkIssuer(
  signer: string,
  { trust = [], anyIssuer }: ValidateOptions,
  fetch: Fetcher,
): Promise<Verdict> {
  if (trust.length > 0) return `It is trusted by way of ${await findTrust(signer, trust, fetch)}.`;
  ensure(
    anyIssuer,
    "Anyone can sign a credential. Say whom you trust (--trust, or `trust`), or accept anyone (--any-issuer, or `anyIssuer`).",
  );
  return { skipped: "Any issuer is accepted." };
}

/** Never rejects: whatever is wrong is a failed stage. */
export async function validate(input: string | object, options: ValidateOptions, platform: Platform): Promise<Report> {
  const stages: Stage[] = [];
  const stage = async (name: Stage["name"], check: () => Verdict | Promise<Verdict>): Promise<void> => {
    try {
      const verdict = await check();
      const passed = typeof verdict === "string";
      stages.push({ name, result: passed ? "passed" : "skipped", message: passed ? verdict : verdict.skipped });
    } catch (error) {
      stages.push({ name, result: "failed", message: messageOf(error) });
    }
  };

  let credential: ParsedVc | undefined;
  try {
    const reading = readCredential(input);
    const parsed = reading.credential;
    credential = parsed;
    await stage("form", () => `It is a credential in the ${parsed.format} format.`);
    const signer = await reading.checkSignature();
    await stage("signature", () => `It was signed by ${signer}.`);
    await stage("issuer", () => checkIssuer(signer, options, platform.fetch));
    await stage("dates", () => checkDates(parsed, options.now ? options.now.getTime() / 1000 : nowSeconds()));
    await stage("status", () => ({ skipped: "It names no status." }));
    await stage("schema", () => checkSchema(reading, options, platform));
  } catch (error) {
    // With a bad form or signature nothing in the credential can be believed, so nothing more is looked up.
    for (const [index, name] of stageNames.slice(stages.length).entries()) {
      await stage(name, () => (index === 0 ? Promise.reject(error) : { skipped: "An earlier stage failed." }));
    }
  }
  const isValid = stages.every(({ result }) => result !== "failed");
  return { isValid, ...(isValid && credential?.claim && { value: credential.claim.value }), stages, credential };
}
