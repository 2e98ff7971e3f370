// Limits the memory that callers can make a worker hold for bodies, replies, WebSocket frames and running contracts.

import { busy } from "./errors.js";
import { type Limits, limitExceeded } from "./limits.js";
import { isWithinShare } from "./share.js";

/** A lease this small is counted but never refused, so that a full worker can still be asked to revoke or retire. */
const SMALL_BYTES = 32 * 1024;

/** The memory that is counted against one request, socket or run. */
export interface Lease {
  readonly bytes: number;
  /**
   * Reserves more bytes, or gives some back if the number is negative. Throws `busy` if there is no room at present, or
   * `limit_exceeded` if the lease would be too large even on an idle worker.
   */
  take(bytes: number): void;
  release(): void;
}

export class Memory {
  held = 0;
  readonly #heldByOwner = new Map<string, number>();

  constructor(private readonly limits: Limits) {}

  /** Opens a lease for an organisation or a caller's address. One owner's leases together get only a fair share. */
  lease(owner: string): Lease {
    let isReleased = false;
    const lease = {
      bytes: 0,
      take: (bytes: number): void => {
        if (isReleased) return;
        if (bytes > 0 && lease.bytes + bytes > SMALL_BYTES) this.#checkRoom(owner, lease.bytes, bytes);
        lease.bytes += bytes;
        this.#count(owner, bytes);
      },
      release(): void {
        lease.take(-lease.bytes);
        isReleased = true;
      },
    };
    return lease;
  }

  #checkRoom(owner: string, own: number, bytes: number): void {
    const { heldBytes } = this.limits;
    if (isWithinShare((this.#heldByOwner.get(owner) ?? 0) + bytes, heldBytes - this.held - bytes)) return;
    if (isWithinShare(own + bytes, heldBytes - own - bytes)) throw busy();
    throw limitExceeded(this.limits, "heldBytes", "This needs more memory than one caller's share");
  }

  #count(owner: string, bytes: number): void {
    this.held += bytes;
    const total = (this.#heldByOwner.get(owner) ?? 0) + bytes;
    if (total > 0) this.#heldByOwner.set(owner, total);
    else this.#heldByOwner.delete(owner);
  }
}

/** Each byte of JSON counts as this many bytes of memory, because it is held as raw bytes, as text and parsed. */
export const JSON_WEIGHT = 8;
