// Litentry's WebSocket protocol, over the worker's use cases.
export { serveLitentry } from "./serve.js";
