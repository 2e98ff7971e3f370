// Shows a task's progress, or its error with advice on what to do next.

import type { JSX } from "preact";
import type { ErrorCode } from "../../src/common/index.js";
import type { Task } from "../use-task.js";

/** EIP-1193's code for "the person said no". */
const DECLINED = 4001;

const advice: Partial<Record<ErrorCode, [title: string, next: string]>> = {
  provider_failed: [
    "A data provider did not answer",
    "Nothing was signed, because a guess could be wrong. If it goes on, tell the worker's operator.",
  ],
  contract_reverted: [
    "The assertion stopped",
    "Check the parameters. If they are right, the assertion may lack a key that its operator has to give it.",
  ],
  compile_failed: ["It does not compile", "The place is marked in the editor."],
  schema_mismatch: [
    "The credential does not meet its schema",
    "Nothing was signed. The contract or the schema has to change.",
  ],
  invalid_input: ["Something that was entered is not right", "Correct it, and try again."],
  proof_rejected: ["The proof does not hold", "Check the account and the proof, or start again for a new challenge."],
  unauthorized: [
    "The signature was not accepted",
    "Check that your wallet is on the same account and that your clock is right, then try again.",
  ],
  conflict: ["That cannot be done as things stand", "See what is linked under Your accounts."],
  not_found: ["Something was not found", "Check what you entered, or reload the page."],
  rate_limited: ["Too many requests", "Wait a little, and try again."],
  busy: ["The worker is busy", "Wait a little, and try again."],
  unavailable: ["The worker cannot do that now", "Check your connection, and try again."],
};

export function Failure({ error }: { error: unknown }): JSX.Element {
  const { code, message = String(error) } = (error ?? {}) as { code?: ErrorCode | number; message?: string };
  const [title, next] =
    code === DECLINED
      ? ["You declined in your wallet", "Nothing was sent. Try again when you are ready."]
      : (advice[code as ErrorCode] ?? ["That did not work", "Try again. If it goes on, tell the worker's operator."]);
  return (
    <div class="notice bad" role="alert">
      <p class="word">{title}</p>
      {message.includes("\n") ? <pre>{message}</pre> : <p>{message}</p>}
      <p class="quiet">{next}</p>
    </div>
  );
}

export function TaskStatus({ task: { progress, error } }: { task: Task }): JSX.Element {
  return (
    <>
      <p role="status" class="quiet">
        {progress}
      </p>
      {error !== undefined && <Failure error={error} />}
    </>
  );
}
