// The RPC's types, roles and calling conventions, shared by server and client. It loads no schema.
export { checkedToken, rpcCodes, rpcFailure, rpcRequest, rpcResult, rpcUrl } from "./json-rpc.js";
export type { Method, MethodWith, Params, Result } from "./methods.js";
export { DEFAULT_ORG, type Permission, permissions, type Role, roles } from "./roles.js";
export { decryptSecrets, encryptSecrets } from "./secrets-envelope.js";
