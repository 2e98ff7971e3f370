export type { Params, Result } from "../common/api.js";
export { AssayError, type ErrorCode } from "../common/errors.js";
export { encodeParams } from "../common/params.js";
export { type Wallet, walletFromKey } from "../identity/wallets.js";
export { AssayClient, type ClientOptions } from "./client.js";
