// What a contract can call: each precompile takes its input and the host, and gives its output.
export { Documents } from "./documents.js";
export type { CalleeResult, Host, Services } from "./host.js";
export { judge } from "./provider-policy.js";
export { precompiles } from "./table.js";
export { UnseenFailures } from "./unseen-failures.js";
