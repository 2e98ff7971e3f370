import { concatBytes } from "@noble/hashes/utils.js";
import { AssayError, messageOf } from "../common/errors.js";
import { decodeText } from "../common/text.js";
import { FETCH_MS, type Fetcher, MAX_FETCH_BYTES } from "./fetcher.js";

async function boundedBody(response: Response): Promise<Uint8Array> {
  const reader = response.body?.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let next = await reader?.read(); next?.value; next = await reader?.read()) {
    size += next.value.length;
    if (size > MAX_FETCH_BYTES) {
      await reader?.cancel();
      throw new Error(`it is larger than ${MAX_FETCH_BYTES} bytes`);
    }
    chunks.push(next.value);
  }
  return concatBytes(...chunks);
}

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
    return decodeText(await boundedBody(response), url);
  } catch (error) {
    throw new AssayError("unavailable", `Cannot read ${url}: ${messageOf(error)}.`, { retryable: true });
  }
};
