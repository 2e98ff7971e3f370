// Exports the functions that run a worker in a trusted execution environment (TEE) and check a worker's attestation.

export { checkWorker } from "./check-worker.js";
export { openDstack, type Tee } from "./dstack.js";
