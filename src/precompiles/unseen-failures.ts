// Tracks the JSON-RPC and GraphQL errors in replies, which count as provider failures until the contract reads them.

import type { AssayError } from "../common/index.js";

export interface Unseen {
  error: AssayError;
  /** The JSON pointer to the error in the reply. A failure without one can never be cleared by reading. */
  pointer?: string;
}

export class UnseenFailures {
  /** Whether the contract has read any reply's error. */
  hasShownOne = false;
  /** The failures that still count, keyed by the parsed reply that holds them. */
  readonly #open = new Map<unknown, Unseen[]>();
  /** Replies that the contract got as raw bytes. Each is judged only if the contract passes it to a JSON precompile. */
  readonly #sent: { body: Uint8Array; judge(root: unknown): Unseen[] }[] = [];

  get first(): AssayError | undefined {
    return this.#open.values().next().value?.[0]?.error;
  }

  add(root: unknown, failures: Unseen[]): void {
    if (failures.length > 0) this.#open.set(root, failures);
  }

  expect(body: Uint8Array, judge: (root: unknown) => Unseen[]): void {
    this.#sent.push({ body, judge });
  }

  parsed(bytes: Uint8Array, root: unknown): void {
    const index = this.#sent.findIndex(({ body }) => body.length === bytes.length && Buffer.compare(body, bytes) === 0);
    if (index >= 0) this.add(root, this.#sent.splice(index, 1)[0]?.judge(root) ?? []);
  }

  /**
   * Clears the failures that `pointer` leads into, since an error such as a revert may be the answer that the contract
   * wanted. A retryable failure, such as a rate limit, is never an answer and is not cleared.
   */
  read(root: unknown, pointer: string): void {
    const failures = this.#open.get(root);
    if (!failures) return;
    const isRead = (failure: Unseen): boolean =>
      failure.pointer !== undefined && `${pointer}/`.startsWith(`${failure.pointer}/`);
    this.hasShownOne ||= failures.some(isRead);
    this.#open.delete(root);
    this.add(
      root,
      failures.filter((failure) => !isRead(failure) || failure.error.retryable),
    );
  }
}
