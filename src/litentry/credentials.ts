// Answers Litentry's `author_requestVc`, with one frame for each assertion that was requested.

import type { ErrorData, LogLine } from "../common/index.js";
import { toHex, utf8 } from "../common/index.js";
import { ensureGraph, requestVc } from "../worker/index.js";
import { Assertion } from "./assertion.js";
import { planRuns } from "./built-ins.js";
import type { Exchange } from "./exchange.js";
import { detailOf, shortText } from "./refusals.js";
import {
  bare,
  type Detail,
  encodeGraph,
  type Frame,
  operationFrame,
  submittedFrame,
  type VcAnswer,
  type VcError,
  VcResult,
  VcResultOrError,
} from "./replies.js";
import { decodeCall, identityOf, type TrustedCall } from "./requests.js";
import { Malformed } from "./scale.js";
import { encrypt } from "./shielding.js";
import { hashOf, isAuthorized, isCallSigned } from "./signing.js";

const refused = (error: VcError): VcAnswer => ({ success: false, value: error });
const unexpected = (text: string): VcError => ({ tag: "unexpectedCall", value: text });

const graphErrors = new Map<unknown, VcError>([
  ["already_linked", bare("identityAlreadyLinked")],
  ["no_active_identity", bare("noEligibleIdentity")],
]);

export async function requestCredentials(exchange: Exchange, request: Uint8Array): Promise<Frame> {
  const operation = hashOf(request);
  exchange.stream(submittedFrame(operation));
  const frameOf = (result: VcAnswer, index: number, count: number): Frame =>
    operationFrame(bare("submitted"), operation, VcResultOrError.enc({ result, index, count }));

  const answers = await answerRequest(exchange, request).catch((error: unknown) =>
    error instanceof Malformed ? bare("requestPayloadDecodingFailed") : unexpected(shortText(exchange.gate(error))),
  );
  if (!Array.isArray(answers)) return frameOf(refused(answers), 0, 0);
  const frames = answers.map((answer, index) => frameOf(answer, index, answers.length));
  for (const frame of frames.slice(0, -1)) exchange.stream({ ...frame, doWatch: true });
  return frames.at(-1) as Frame;
}

/** An answer for each assertion, or one error for the whole request. */
async function answerRequest(exchange: Exchange, request: Uint8Array): Promise<VcAnswer[] | VcError> {
  const signed = decodeCall((await exchange.shielding.open(request)).plaintext);
  const { call } = signed;
  // This comes before the signature check, which fails for the SDK's empty batch and would hide the real cause. That is
  // safe, because nothing is run or stored for an empty batch.
  if (call.tag === "requestBatchVc" && call.value.assertions.length === 0) {
    return unexpected("The batch is empty. Name an assertion.");
  }
  if (!isCallSigned(signed, exchange.worker.issuer.mrenclave)) return bare("signatureVerificationFailed");
  if (call.tag !== "requestVc" && call.tag !== "requestBatchVc") {
    return unexpected("A call that changes a graph goes to author_submitAndWatchAesRequest.");
  }
  const assertions = call.tag === "requestVc" ? [call.value.assertion] : call.value.assertions;

  const distinct = withoutRepeats(assertions);
  const answers = await answerEach(exchange, call, distinct);
  const answerOf = new Map(distinct.map((assertion, index) => [assertion, answers[index]]));
  return assertions.map((assertion) => answerOf.get(assertion) ?? refused(bare("duplicateAssertionRequest")));
}

/** Keeps only the first of the assertions that have the same encoding. */
function withoutRepeats(assertions: Assertion[]): Assertion[] {
  const firsts = new Map<string, Assertion>();
  for (const assertion of assertions) {
    const encoding = toHex(Assertion.enc(assertion));
    if (!firsts.has(encoding)) firsts.set(encoding, assertion);
  }
  return [...firsts.values()];
}

async function answerEach(exchange: Exchange, call: TrustedCall, assertions: Assertion[]): Promise<VcAnswer[]> {
  const { worker } = exchange;
  const { who, replyKey } = call.value;
  const refuseAll = (error: VcError): VcAnswer[] => assertions.map(() => refused(error));
  // This comes first, or a stranger could create a graph for any account and so keep it from being linked.
  if (!isAuthorized(exchange, call)) return refuseAll(bare("unauthorizedSigner"));
  if (!replyKey) return refuseAll(bare("missingAesKey"));
  try {
    const subject = identityOf(who);
    worker.rates.admitSubject(subject.did, exchange, assertions.length);
    const plans = await planRuns(worker, assertions);
    const wanted = plans.flatMap((plan) => ("wanted" in plan ? [plan.wanted] : []));
    const results = wanted.length > 0 ? await requestVc(worker, { assertions: wanted }, subject, exchange) : [];
    // An account that owns a graph cannot be linked, so a graph is created only if a credential was issued.
    const isIssued = results.some((result) => !result.error);
    const { entries, changed } = isIssued ? await ensureGraph(worker, subject) : { entries: [], changed: [] };
    const graphHash = hashOf(encodeGraph(entries));
    const resultOf = new Map(wanted.map((each, index) => [each, results[index]]));
    return plans.map((plan) => {
      if ("refusal" in plan) return refused(buildError(plan.assertion, { tag: "stfError", value: plan.refusal }));
      const result = resultOf.get(plan.wanted) as (typeof results)[number];
      if (result.error) return refused(buildError(plan.assertion, runDetail(result.id, result.error)));
      const credential = encrypt(replyKey, utf8(result.credential));
      const logs = encrypt(replyKey, utf8((result.logs ?? []).map(logText).join("")));
      const added = encrypt(replyKey, encodeGraph(changed));
      return { success: true, value: VcResult.enc({ credential, logs, added, graphHash }) };
    });
  } catch (thrown) {
    const error = exchange.gate(thrown);
    const graphError = graphErrors.get(error.details?.reason);
    if (graphError) return refuseAll(graphError);
    throw error;
  }
}

/** Uses Litentry's text "Assertion not found" only if the requested assertion is missing, not one that it calls. */
function runDetail(id: string, error: ErrorData): Detail {
  const isAbsent = error.code === "not_found" && error.message.includes(id);
  return detailOf(isAbsent ? { ...error, message: "Assertion not found" } : error);
}

function buildError(assertion: Assertion, detail: Detail): VcError {
  return { tag: "assertionBuildFailed", value: { tag: "of", value: [assertion, detail] } };
}

function logText({ at, level, text }: LogLine): string {
  const microseconds = String(Math.floor((at % 1) * 1000)).padStart(3, "0");
  return `[${new Date(at).toISOString().replace("Z", `${microseconds}Z`)} ${level}] ${text}\n`;
}
