// The RPC's table of methods, as zod schemas. It is a door of its own, so that a client never loads zod.
export { api } from "./methods.js";
export { plainText } from "./plain-text.js";
export { requirement, walletApi } from "./wallet-methods.js";
