import type { Params, Result } from "../common/api.js";
import { fromHex } from "../common/bytes.js";
import { nowSeconds } from "../common/clock.js";
import { AssayError } from "../common/errors.js";
import { limitExceeded } from "../common/limits.js";
import type { LogLine } from "../common/outcome.js";
import type { Identity } from "../identity/identity.js";
import { draftLitentry, signLitentry } from "../vc/litentry.js";
import { activeIdentities } from "./graphs.js";
import type { Worker } from "./worker.js";

type Request = Omit<Params<"request-vc">, "subject" | "auth">;
type Wanted = Request["assertions"][number];

/** `subject` has been authenticated. One assertion's refusal does not touch the others. */
export async function requestVc(
  worker: Worker,
  { assertions }: Request,
  subject: Identity,
): Promise<Result<"request-vc">> {
  const { limits } = worker.engine;
  if (assertions.length > limits.assertionsPerRequest) {
    throw limitExceeded(limits, "assertionsPerRequest", `The request names ${assertions.length} assertions`);
  }
  const identities = await activeIdentities(worker, subject);
  return Promise.all(assertions.map((wanted) => answer(worker, subject, identities, wanted)));
}

async function answer(
  worker: Worker,
  subject: Identity,
  identities: Identity[],
  wanted: Wanted,
): Promise<Result<"request-vc">[number]> {
  const { id } = wanted;
  let logs: LogLine[] = [];
  try {
    const params = fromHex(wanted.params ?? "", "The params value");
    const deployment = await worker.programs.active(id);
    const run = await worker.engine.run(deployment, {
      identities,
      params,
      timestamp: nowSeconds(),
      transport: worker.network.send,
      find: (callee) => worker.programs.active(callee),
    });
    logs = run.logs;
    if (run.error) throw run.error;
    const draft = draftLitentry(run.outcome, subject.did, worker.issuer, new Date());
    for (const schema of deployment.contract.schemas) await worker.schemas.check(schema, draft);
    const credential = signLitentry(draft, worker.issuer);
    // Recorded before it is handed out, so that no credential exists that the worker does not know of.
    await worker.store.credentials.add({
      id: credential.id,
      assertionId: id,
      subject: subject.did,
      issuedAt: nowSeconds(),
    });
    return { id, credential: JSON.stringify(credential), credentialId: credential.id, ...(wanted.logs && { logs }) };
  } catch (error) {
    if (!(error instanceof AssayError)) throw error;
    return { id, error: error.toJSON(), ...(wanted.logs && { logs }) };
  }
}
