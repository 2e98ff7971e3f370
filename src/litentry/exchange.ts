// Declares the context that a Litentry method is given to answer one request.

import type { Origin, Worker } from "../worker/index.js";
import type { Frame } from "./replies.js";
import type { Shielding } from "./shielding.js";

export interface Exchange extends Origin {
  worker: Worker;
  shielding: Shielding;
  /** Sends a frame before the last one. The last frame is the method's return value, so no method can forget it. */
  stream(frame: Frame): void;
}
