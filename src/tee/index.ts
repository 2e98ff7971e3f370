// The TEE's guest agent, and the check of its quotes.
export { checkWorker } from "./check-worker.js";
export { openDstack, type Tee } from "./dstack.js";
