import type { AssayError, Limits, LogLine, SecretMask } from "../../common/index.js";
import { preciseNow } from "../../common/index.js";
import type { Host, Services } from "../../precompiles/index.js";
import { Documents, UnseenFailures } from "../../precompiles/index.js";
import { RunLog } from "../run-log.js";

/** The host of one run, with its log and the reason, if any, why its outcome must not be signed. */
export class RunHost implements Host {
  readonly documents: Documents;
  readonly unseen = new UnseenFailures();
  readonly runLog: RunLog;
  /** The first error given to `refuse`. */
  refusal?: AssayError;
  inDoubt = false;
  gasLeft = 0;

  constructor(
    readonly limits: Limits,
    readonly services: Services,
    readonly secrets: SecretMask,
    readonly tolerateFailures = false,
  ) {
    this.runLog = new RunLog(limits);
    this.documents = new Documents(limits);
  }

  log(level: LogLine["level"], message: string): void {
    if (this.runLog.isCut) return;
    // One character more than the log has room for, so that it is cut with its notice.
    this.runLog.add({ at: preciseNow(), level, text: this.secrets.excerpt(message, this.limits.logBytes + 1) });
  }

  refuse(error: AssayError): void {
    this.refusal ??= error;
    this.inDoubt = true;
  }

  /** Once the contract has ended: throws the reason, if there is one, why nothing may come of it. */
  checkEnding(hasReverted: boolean): void {
    // A contract that has read one error and then reverts gives its own reason, whatever the other replies say.
    const { first, hasShownOne } = this.unseen;
    if (first && !(hasReverted && hasShownOne)) this.providerFailed(first);
    if (this.refusal) throw this.refusal;
  }

  providerFailed(error: AssayError): void {
    this.inDoubt = true;
    if (!this.tolerateFailures) this.refuse(error);
  }
}
