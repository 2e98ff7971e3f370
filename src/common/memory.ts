// The one bound on the memory that callers can make a worker hold: bodies, replies, frames and contracts' memory.
import { busy } from "./errors.js";
import { type Limits, limitExceeded } from "./limits.js";
import { isWithinShare } from "./share.js";

/** A lease this small is counted but never refused, so that a full worker can still be asked to revoke or retire. */
const SMALL_BYTES = 32 * 1024;

/** What one request, socket or run holds. */
export interface Lease {
  readonly bytes: number;
  /** Throws `busy` if there is no room, or `limit_exceeded` if there never could be. A negative number gives back. */
  take(bytes: number): void;
  release(): void;
}

export class Memory {
  held = 0;
  readonly #heldByOwner = new Map<string, number>();

  constructor(private readonly limits: Limits) {}

  /** `owner` is an organisation or a caller's address. All of its leases together get only a share. */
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

/** What a byte of JSON is counted as: it is kept as it came, as text, and parsed. */
export const JSON_WEIGHT = 8;
