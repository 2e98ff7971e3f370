// Declares the function through which a verifier makes all its network requests, and their size and time limits.

/** The most that a verifier reads from any one URL. */
export const MAX_FETCH_BYTES = 1024 * 1024;
export const FETCH_MS = 10_000;

/**
 * Resolves to the body of a 200 reply, and otherwise rejects. A URL may lead to a private address only if the user
 * `typed` it, not if it was read from a credential. With a `body`, the request is a JSON POST.
 */
export type Fetcher = (url: string, options?: { typed?: boolean; body?: string; accept?: string }) => Promise<string>;
