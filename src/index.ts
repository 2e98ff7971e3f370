export { AssayError, type ErrorCode } from "./common/errors.js";
export { type RunningWorker, type ServeOptions, serve } from "./server/serve.js";
