// From a contract to a signed credential, with no store: the one path of every front and of the worker.
export { checkOrder, type Established, establish, type Order } from "./establish.js";
export { holderOf } from "./holder-key.js";
export { createIssuer, privateKeyOf, publicJwkOf, secretDeriver } from "./keys.js";
export { localTarget, prepareLocally, runLocally } from "./local-run.js";
export { replay, toleranceWarning } from "./replay.js";
export { compileSchema } from "./schema-check.js";
export { type Moment, timeline } from "./timeline.js";
