// A worker's HTTP server.
export { type RunningWorker, type ServeOptions, serve } from "./serve.js";
