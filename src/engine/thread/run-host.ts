import { preciseNow } from "../../common/clock.js";
import type { AssayError } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import type { LogLine } from "../../common/outcome.js";
import { SecretMask } from "../../common/secret-mask.js";
import { Documents } from "../../precompiles/documents.js";
import type { Host, Services } from "../../precompiles/host.js";

/** The host of one run, with its log and the reason, if any, why its outcome must not be signed. */
export class RunHost implements Host {
  readonly documents: Documents;
  readonly secrets: SecretMask;
  readonly tolerateFailures: boolean;
  readonly logs: LogLine[] = [];
  refusal?: AssayError;
  #logBytes = 0;
  #logIsCut = false;

  constructor(
    readonly limits: Limits,
    readonly services: Services,
    options: { secrets?: readonly string[]; tolerateFailures?: boolean },
  ) {
    this.documents = new Documents(limits);
    this.secrets = new SecretMask(options.secrets);
    this.tolerateFailures = options.tolerateFailures ?? false;
  }

  log(level: LogLine["level"], message: string): void {
    if (this.#logIsCut) return;
    const { logLines, logBytes } = this.limits;
    const text = this.secrets.mask(message);
    this.#logBytes += Buffer.byteLength(text);
    this.#logIsCut = this.logs.length >= logLines || this.#logBytes > logBytes;
    const notice = `The log was cut here (the limits logLines and logBytes are ${logLines} and ${logBytes}).`;
    this.logs.push({ at: preciseNow(), ...(this.#logIsCut ? { level: "WARN", text: notice } : { level, text }) });
  }

  refuse(error: AssayError): void {
    this.refusal ??= error;
  }
}
