export type { Params, Result } from "../api/methods.js";
export { encodeParams } from "../common/abi/params.js";
export { AssayError, type ErrorCode } from "../common/errors.js";
export { type Wallet, walletFromKey } from "../identity/wallets.js";
export { AssayClient, type ClientOptions } from "./client.js";
