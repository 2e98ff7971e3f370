import type { Origin, Worker } from "../worker/index.js";
import type { Frame } from "./replies.js";
import type { Shielding } from "./shielding.js";

/** What a method has to answer one request with. */
export interface Exchange extends Origin {
  worker: Worker;
  shielding: Shielding;
  /** Sends a frame that is not the last. The last is the method's result, so no method can leave it out. */
  stream(frame: Frame): void;
}
