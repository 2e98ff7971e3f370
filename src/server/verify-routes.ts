// Serves the VC API's two routes that verify a credential or a presentation (https://w3c-ccg.github.io/vc-api/).
// There is no route that signs a caller's document.

import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { requirement } from "../api/schemas.js";
import { isObject, parseJsonInput, validate } from "../common/index.js";
import type { AdmissionReport, Report, Requirement } from "../verifier/index.js";
import type { Worker } from "../worker/index.js";
import { verifierOf } from "../worker/index.js";

const VERIFY_BODY_BYTES = 1024 * 1024;

// The document is passed on untouched, because a copy made by zod could differ from what was signed.
const document = z.custom<string | object>(
  (value) => typeof value === "string" || isObject(value),
  "a credential or presentation is needed",
);

/** Other options are ignored. Among them is `checks`: every check is always made. */
function optionsFor(
  purpose: string,
): z.ZodType<{ challenge?: string; domain?: string; trust?: string[]; require?: Requirement }> {
  return z
    .object({
      challenge: z.string().optional(),
      domain: z.string().optional(),
      trust: z.array(z.string()).max(16).optional(),
      require: requirement.optional(),
      expectedProofPurpose: z.literal(purpose, `this route accepts only proofs for ${purpose}`).optional(),
    })
    .default({});
}

const credentialBody = z.object({ verifiableCredential: document, options: optionsFor("assertionMethod") });
const presentationBody = z.object({ verifiablePresentation: document, options: optionsFor("authentication") });

function bodyOf<T>(request: FastifyRequest, shape: z.ZodType<T>): T {
  return validate(shape, parseJsonInput(String(request.body ?? ""), "The body"), "The body is wrong");
}

/** Replies as the VC API specifies, with 200 or 400 and `verified`, and adds the other fields of Assay's report. */
function sendVerdict(reply: FastifyReply, { isValid, ...report }: Report | AdmissionReport): FastifyReply {
  const isInDoubt = ("credentials" in report ? report.credentials : [report]).some(
    ({ revocation }) => revocation === "unknown",
  );
  const warnings = isInDoubt
    ? [
        {
          type: "urn:assay:stage:status",
          title: "Revocation is unknown",
          detail: "A credential's worker could not be asked.",
        },
      ]
    : [];
  const named = (result: string): typeof report.stages => report.stages.filter((stage) => stage.result === result);
  const errors = named("failed").map(({ name, message }) => ({
    type: `urn:assay:stage:${name}`,
    title: `The ${name} stage failed`,
    detail: message,
  }));
  return reply
    .code(isValid ? 200 : 400)
    .send({ verified: isValid, checks: named("passed").map(({ name }) => name), errors, warnings, ...report });
}

export function addVerifyRoutes(app: FastifyInstance, worker: Worker): void {
  app.post("/credentials/verify", { bodyLimit: VERIFY_BODY_BYTES }, async (request, reply) => {
    const body = bodyOf(request, credentialBody);
    return sendVerdict(
      reply,
      await verifierOf(worker, request.caller).validateVc(body.verifiableCredential, {
        ...body.options,
        anyIssuer: !body.options.trust,
      }),
    );
  });
  app.post("/presentations/verify", { bodyLimit: VERIFY_BODY_BYTES }, async (request, reply) => {
    const body = bodyOf(request, presentationBody);
    return sendVerdict(
      reply,
      await verifierOf(worker, request.caller).validateVp(body.verifiablePresentation, {
        challenge: "",
        ...body.options,
        anyIssuer: !body.options.trust,
      }),
    );
  });
}
