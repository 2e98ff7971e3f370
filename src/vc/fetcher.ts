/** The most that a verifier reads from any one URL. */
export const MAX_FETCH_BYTES = 1024 * 1024;
export const FETCH_MS = 10_000;

/**
 * A verifier's only way out. Resolves to the body of a 200 reply, and otherwise rejects. A URL that the user
 * `typed` may be private; one that was read from a credential may not. With a `body`, it is a JSON POST.
 */
export type Fetcher = (url: string, options?: { typed?: boolean; body?: string; accept?: string }) => Promise<string>;
