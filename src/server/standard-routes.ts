// Routes that a standard wants. None of them signs anything that a caller sends.
import { createHash } from "node:crypto";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { isObject, parseJsonInput } from "../common/json.js";
import { validate } from "../common/validate.js";
import { schemaById } from "../worker/deployments.js";
import { LIST_CACHE_SECONDS, statusList } from "../worker/status.js";
import { verifierOf } from "../worker/verifying.js";
import type { Worker } from "../worker/worker.js";

const VERIFY_BODY_BYTES = 1024 * 1024;

const listTypes = { bitstring: "application/vc+ld+json", token: "application/statuslist+jwt" } as const;

// Passed on as it came: a copy could differ from what was signed.
const document = z.custom<string | object>(
  (value) => typeof value === "string" || isObject(value),
  "a credential or presentation is needed",
);
const options = z
  .object({
    challenge: z.string().optional(),
    domain: z.string().optional(),
    trust: z.array(z.string()).max(16).optional(),
  })
  .default({});

function bodyOf<T>(request: FastifyRequest, shape: z.ZodType<T>): T {
  return validate(shape, parseJsonInput(String(request.body ?? ""), "The body"), "The body is wrong");
}

/** As the VC API has it: 200 or 400, with `verified`. The rest of our report stands beside that. */
function sendVerdict(
  reply: FastifyReply,
  { isValid, ...report }: { isValid: boolean; stages: { name: string; result: string; message: string }[] },
): FastifyReply {
  const named = (result: string): typeof report.stages => report.stages.filter((stage) => stage.result === result);
  const errors = named("failed").map(({ name, message }) => ({
    type: `urn:assay:stage:${name}`,
    title: `The ${name} stage failed`,
    detail: message,
  }));
  return reply
    .code(isValid ? 200 : 400)
    .send({ verified: isValid, checks: named("passed").map(({ name }) => name), errors, warnings: [], ...report });
}

export function addStandardRoutes(app: FastifyInstance, worker: Worker): void {
  app.get<{ Params: { "*": string } }>("/schemas/*", async (request, reply) => {
    const schema = await schemaById(worker, request.params["*"]);
    return reply.type("application/schema+json").send(schema);
  });

  for (const kind of ["bitstring", "token"] as const) {
    app.get<{ Params: { list: string } }>(`/status/:list(^\\d{1,9}$)/${kind}`, async (request, reply) => {
      const list = Buffer.from(await statusList(worker, Number(request.params.list), kind));
      const etag = `"${createHash("sha256").update(list).digest("base64url")}"`;
      reply.headers({ etag, "cache-control": `public, max-age=${LIST_CACHE_SECONDS}` });
      return request.headers["if-none-match"]?.includes(etag)
        ? reply.code(304).send()
        : reply.type(listTypes[kind]).send(list);
    });
  }

  const { validateVc, validateVp } = verifierOf(worker);
  app.post("/credentials/verify", { bodyLimit: VERIFY_BODY_BYTES }, async (request, reply) => {
    const body = bodyOf(request, z.object({ verifiableCredential: document, options }));
    return sendVerdict(
      reply,
      await validateVc(body.verifiableCredential, { ...body.options, anyIssuer: !body.options.trust }),
    );
  });
  app.post("/presentations/verify", { bodyLimit: VERIFY_BODY_BYTES }, async (request, reply) => {
    const body = bodyOf(request, z.object({ verifiablePresentation: document, options }));
    return sendVerdict(
      reply,
      await validateVp(body.verifiablePresentation, { challenge: "", ...body.options, anyIssuer: !body.options.trust }),
    );
  });
}
