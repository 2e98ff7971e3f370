import { AssayClient } from "../src/client/index.js";

/** The worker that served this page, or one of its organisations. */
export const workerUrl = new URL(".", location.href).href.replace(/\/$/, "");

export const client = new AssayClient({ url: workerUrl });
