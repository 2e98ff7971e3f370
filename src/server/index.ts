// Exports `serve`, which starts a worker and its HTTP server.

export { type RunningWorker, type ServeOptions, serve } from "./serve.js";
