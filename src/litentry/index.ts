// Exports the server for Litentry's WebSocket protocol, which lets Litentry's clients use an Assay worker.

export { serveLitentry } from "./serve.js";
