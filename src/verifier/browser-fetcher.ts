// Fetches the documents that a verifier needs in a browser, with limits on time and size and without redirects.

import { AssayError, decodeText, messageOf, readAtMost } from "../common/index.js";
import { FETCH_MS, type Fetcher, MAX_FETCH_BYTES } from "../vc/index.js";

export const browserFetcher: Fetcher = async (url, { body, accept } = {}) => {
  try {
    if (!/^https?:\/\//i.test(url)) throw new Error("only http and https are fetched");
    const response = await fetch(url, {
      method: body ? "POST" : "GET",
      headers: { ...(accept && { accept }), ...(body && { "content-type": "application/json" }) },
      body,
      cache: "no-cache",
      credentials: "omit",
      redirect: "error",
      signal: AbortSignal.timeout(FETCH_MS),
    });
    if (response.status !== 200) throw new Error(`it answered with status ${response.status}`);
    return decodeText(await readAtMost(response.body ?? new Blob().stream(), MAX_FETCH_BYTES), url);
  } catch (error) {
    throw new AssayError("unavailable", `Cannot read ${url}: ${messageOf(error)}.`, { retryable: true });
  }
};
