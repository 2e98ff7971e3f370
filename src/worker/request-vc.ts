import type { Params, Result } from "../common/api.js";
import { fromHex } from "../common/bytes.js";
import { nowSeconds } from "../common/clock.js";
import { AssayError } from "../common/errors.js";
import type { Format } from "../common/formats.js";
import { limitExceeded } from "../common/limits.js";
import type { LogLine } from "../common/outcome.js";
import { DEFAULT_ORG } from "../common/roles.js";
import type { Identity } from "../identity/identity.js";
import { activeIdentities } from "./graphs.js";
import { holderOf } from "./holder.js";
import { checkOrder, type Established, establish, type Order } from "./issuing.js";
import { nextStatusPlace, type StatusPlace } from "./status.js";
import type { Worker } from "./worker.js";

type Request = Omit<Params<"request-vc">, "subject" | "auth" | "offer">;
type Wanted = Request["assertions"][number];
type Refusal = Extract<Result<"request-vc">[number], { error: object }>;
type Answer<T> =
  (T & { id: string; credentialId: string; transcript?: string; logs?: LogLine[]; error?: never }) | Refusal;

/** A claim that may now be signed. */
interface Approved extends Pick<Established, "id" | "statement" | "sign"> {
  assertionId: string;
  subject: string;
  format: Format;
}

/** What becomes of a claim. `worker` acts as the assertion's organisation. */
type Deliver<T> = (worker: Worker, claim: Approved) => Promise<T>;

interface Asked extends Pick<Order, "format" | "holder" | "wantsTranscript" | "subject"> {
  identities: Identity[];
}

/** A credential is recorded before it is signed or offered, so that none exists that cannot be revoked. */
export async function record(worker: Worker, claim: Approved): Promise<StatusPlace | undefined> {
  const { id, assertionId, subject } = claim;
  const status = claim.statement && (await nextStatusPlace(worker));
  await worker.store.credentials.add({ id, org: worker.org, assertionId, subject, issuedAt: nowSeconds(), status });
  return status;
}

export function requestVc(
  worker: Worker,
  request: Request,
  subject: Identity,
): Promise<Answer<{ credential: string }>[]> {
  return runAssertions(worker, request, subject, async (issuing, claim) => {
    const status = await record(issuing, claim);
    issuing.metrics.issued(claim.format);
    return { credential: await claim.sign(status) };
  });
}

/** `subject` has been authenticated. One assertion's refusal does not touch the others. */
export async function runAssertions<T>(
  worker: Worker,
  request: Request,
  subject: Identity,
  deliver: Deliver<T>,
): Promise<Answer<T>[]> {
  const { assertions, format = "litentry", transcript: wantsTranscript } = request;
  const { limits } = worker.engine;
  if (assertions.length > limits.assertionsPerRequest) {
    throw limitExceeded(limits, "assertionsPerRequest", `The request names ${assertions.length} assertions`);
  }
  const holder = request.holder === undefined ? undefined : await holderOf(request.holder);
  checkOrder({ format, holder, wantsTranscript });
  const asked = {
    format,
    holder,
    wantsTranscript,
    subject: subject.did,
    identities: await activeIdentities(worker, subject),
  };
  return worker.queue.runAll(assertions.map((wanted) => () => answer(worker, asked, wanted, deliver)));
}

async function answer<T>(addressed: Worker, asked: Asked, wanted: Wanted, deliver: Deliver<T>): Promise<Answer<T>> {
  const { id } = wanted;
  let logs: LogLine[] = [];
  try {
    const params = fromHex(wanted.params ?? "", "The params value");
    const deployment = await addressed.programs.active(id, addressed.org === DEFAULT_ORG ? undefined : addressed.org);
    const worker = addressed.as(deployment.org);
    const { schemas, lifetimeSeconds, allowTranscripts } = deployment.contract;
    if (asked.wantsTranscript && !allowTranscripts) {
      throw new AssayError("forbidden", "This assertion's deployer has not allowed transcripts (--allow-transcripts).");
    }
    const { run, established } = await establish(
      worker.engine,
      deployment,
      {
        identities: asked.identities,
        params,
        timestamp: nowSeconds(),
        transport: worker.network.send,
        find: (callee) => worker.programs.active(callee, worker.org),
      },
      {
        ...asked,
        issuer: worker.issuer,
        lifetimeSeconds,
        async checkSchemas(draft) {
          for (const schema of schemas) await worker.schemas.check(schema, draft);
        },
      },
    );
    logs = run.logs;
    worker.metrics.ran(id, run);
    if (!established) throw run.error;
    return {
      id,
      ...(await deliver(worker, { ...established, assertionId: id, subject: asked.subject, format: asked.format })),
      credentialId: established.id,
      transcript: established.transcript,
      ...(wanted.logs && { logs }),
    };
  } catch (error) {
    if (!(error instanceof AssayError)) throw error;
    addressed.metrics.refused(error.code);
    return { id, error: error.toJSON(), ...(wanted.logs && { logs }) };
  }
}
