// Stores the values that contracts cache between runs, in memory and separately for each deployment.

import { LRUCache } from "lru-cache";
import type { Limits } from "../common/index.js";
import { preciseNow, toHex } from "../common/index.js";

interface Entry {
  value: Uint8Array;
  lapsesAt: number;
}

/** Roughly what an entry costs beyond its bytes, so that empty ones are not free. */
const ENTRY_OVERHEAD = 128;

/** Bounds each deployment's cache and the total of them all. Evicts the least recently used first. */
export class Cache {
  readonly #shelves: LRUCache<string, LRUCache<string, Entry>>;

  constructor(
    private readonly limits: Pick<Limits, "cacheBytes" | "cacheBytesInAll">,
    private readonly now = preciseNow,
  ) {
    this.#shelves = new LRUCache({ maxSize: limits.cacheBytesInAll });
  }

  get(deployment: string, key: Uint8Array): Uint8Array | null {
    return this.#live(deployment, key)?.value ?? null;
  }

  /** An entry that is too large is not kept, and neither is the one that it was to replace. */
  set(deployment: string, key: Uint8Array, value: Uint8Array, seconds: number): boolean {
    const shelf = this.#shelves.get(deployment) ?? new LRUCache({ maxSize: this.limits.cacheBytes });
    shelf.set(
      toHex(key),
      { value, lapsesAt: this.now() + seconds * 1000 },
      { size: key.length + value.length + ENTRY_OVERHEAD },
    );
    // Inserts the deployment's cache again, because `lru-cache` takes an item's size only on insertion.
    this.#shelves.delete(deployment);
    this.#shelves.set(deployment, shelf, { size: shelf.calculatedSize + ENTRY_OVERHEAD });
    return this.#live(deployment, key) !== undefined;
  }

  setLifetime(deployment: string, key: Uint8Array, seconds: number): boolean {
    const entry = this.#live(deployment, key);
    if (entry) entry.lapsesAt = this.now() + seconds * 1000;
    return entry !== undefined;
  }

  remove(deployment: string, key: Uint8Array): boolean {
    return this.#live(deployment, key) !== undefined && (this.#shelves.get(deployment)?.delete(toHex(key)) ?? false);
  }

  /** Returns the entry unless it has expired. Every method uses this, so none can read or revive an expired entry. */
  #live(deployment: string, key: Uint8Array): Entry | undefined {
    const shelf = this.#shelves.get(deployment);
    const entry = shelf?.get(toHex(key));
    if (entry && entry.lapsesAt > this.now()) return entry;
    shelf?.delete(toHex(key));
    return undefined;
  }
}
