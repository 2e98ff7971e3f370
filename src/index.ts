export { AssayError, type ErrorCode } from "./common/index.js";
export { type RunningWorker, type ServeOptions, serve } from "./server/index.js";
