// Builds the errors for a constructor or a run that is out of time or out of gas.

import type { AssayError } from "../common/index.js";
import { limitExceeded } from "../common/index.js";
import type { Job } from "./protocol.js";

type Limited = Pick<Job, "kind" | "limits">;

export function outOfTime({ kind, limits }: Limited): AssayError {
  return kind === "construct"
    ? limitExceeded(limits, "constructorMs", "The constructor ran out of time")
    : limitExceeded(limits, "runMs", "The run ran out of time");
}

export function outOfGas({ kind, limits }: Limited): AssayError {
  return kind === "construct"
    ? limitExceeded(limits, "constructorGas", "The constructor ran out of gas")
    : limitExceeded(limits, "runGas", "The run ran out of gas");
}
