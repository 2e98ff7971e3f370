// Failures in replies that a contract reads by itself. Each is held against the run until the contract has read it.
import type { AssayError } from "../common/index.js";

export interface Unseen {
  error: AssayError;
  /** Where the reply reports it. Without one, no reading makes it an answer. */
  pointer?: string;
}

export class UnseenFailures {
  /** Whether the contract has read any reply's error. */
  hasShownOne = false;
  /** By the parsed reply. */
  readonly #open = new Map<unknown, Unseen[]>();
  /** Replies that went to the contract as bytes, and are judged if they come back to be parsed. */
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

  /** A revert may be what the contract asked about. A rate limit never is. */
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
