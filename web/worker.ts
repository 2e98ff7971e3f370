// Makes the client for the worker that served this page.

import { AssayClient } from "../src/client/index.js";

/** The page's own URL, which is the worker's root or the path of one of its organisations. */
export const workerUrl = new URL(".", location.href).href.replace(/\/$/, "");

export const client = new AssayClient({ url: workerUrl });
