// The entry point `assay-vc`, which lets a program start a worker.

export { AssayError, type ErrorCode } from "./common/index.js";
export { type RunningWorker, type ServeOptions, serve } from "./server/index.js";
