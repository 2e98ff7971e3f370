// Solidity's ABI and contracts' params. It is a door of its own, so that a verifier never loads the ABI library.
export { type AbiParameter, abiCodec, NotUtf8 } from "./codec.js";
export { checkParams, doubtfulValues, encodeAsDeclared } from "./declared-params.js";
export { encodeParams, type TypedParam } from "./params.js";
