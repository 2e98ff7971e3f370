import type { Params, Result } from "../common/api.js";
import { fromHex } from "../common/bytes.js";
import { nowSeconds } from "../common/clock.js";
import { AssayError } from "../common/errors.js";
import { limitExceeded } from "../common/limits.js";
import type { LogLine } from "../common/outcome.js";
import type { Identity } from "../identity/identity.js";
import { activeIdentities } from "./graphs.js";
import { holderOf } from "./holder.js";
import { checkOrder, establish, type Order } from "./issuing.js";
import { nextStatusPlace } from "./status.js";
import type { Worker } from "./worker.js";

type Request = Omit<Params<"request-vc">, "subject" | "auth">;
type Wanted = Request["assertions"][number];

interface Asked extends Pick<Order, "format" | "holder" | "wantsTranscript" | "subject"> {
  identities: Identity[];
}

/** `subject` has been authenticated. One assertion's refusal does not touch the others. */
export async function requestVc(worker: Worker, request: Request, subject: Identity): Promise<Result<"request-vc">> {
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
  return worker.queue.runAll(assertions.map((wanted) => () => answer(worker, asked, wanted)));
}

async function answer(addressed: Worker, asked: Asked, wanted: Wanted): Promise<Result<"request-vc">[number]> {
  const { id } = wanted;
  let logs: LogLine[] = [];
  try {
    const params = fromHex(wanted.params ?? "", "The params value");
    const deployment = await addressed.programs.active(id);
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
    const status = established.statement && (await nextStatusPlace(worker));
    // Recorded before it is signed, so that no credential exists that the worker does not know of.
    await worker.store.credentials.add({
      id: established.id,
      org: worker.org,
      assertionId: id,
      subject: asked.subject,
      issuedAt: nowSeconds(),
      status,
    });
    worker.metrics.issued(asked.format);
    return {
      id,
      credential: established.sign(status),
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
