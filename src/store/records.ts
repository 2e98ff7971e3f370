// Stores encrypted JSON records that expire, such as credential offers and presentation requests.

import type { Sealer } from "./sealer.js";
import { nextInSequence } from "./sequences.js";
import type { Database, Tables } from "./tables.js";

/** A record as it was when it was read. */
export interface Held<T> {
  idHash: string;
  /** Counts the records of its kind in its organisation, from 1. */
  number: number;
  createdAt: number;
  expiresAt: number;
  revision: number;
  value: T;
}

/** The records of one kind in one organisation. An id may be a secret, so only its keyed hash is stored. */
export class Records<T> {
  constructor(
    private readonly db: Database,
    private readonly sealer: Sealer,
    private readonly kind: string,
    private readonly org: string,
  ) {}

  async add(id: string, value: T, now: number, expiresAt: number): Promise<Held<T>> {
    const { kind, org } = this;
    const idHash = this.#hash(id);
    const row = {
      id_hash: idHash,
      kind,
      org,
      number: await nextInSequence(this.db, `records ${kind} ${org}`),
      created_at: now,
      expires_at: expiresAt,
      revision: 0,
      sealed_value: this.sealer.seal(`record ${idHash}`, value),
    };
    await this.db.insertInto("records").values(row).execute();
    return this.#open(row);
  }

  async find(id: string, now: number): Promise<Held<T> | undefined> {
    const row = await this.db
      .selectFrom("records")
      .selectAll()
      .where("id_hash", "=", this.#hash(id))
      .where("expires_at", ">", now)
      .executeTakeFirst();
    return row && this.#open(row);
  }

  /** Lists the unexpired records numbered below `before`, the latest first. */
  async list(now: number, before: number, limit: number): Promise<Held<T>[]> {
    const rows = await this.db
      .selectFrom("records")
      .selectAll()
      .where("org", "=", this.org)
      .where("kind", "=", this.kind)
      .where("number", "<", before)
      .where("expires_at", ">", now)
      .orderBy("number", "desc")
      .limit(limit)
      .execute();
    return rows.map((row) => this.#open(row));
  }

  /**
   * Replaces a record's value, unless it has changed since it was read. If several callers race to replace or take the
   * same revision, exactly one gets true.
   */
  async replace({ idHash, revision }: Held<T>, value: T): Promise<boolean> {
    const { numUpdatedRows } = await this.db
      .updateTable("records")
      .set({ revision: revision + 1, sealed_value: this.sealer.seal(`record ${idHash}`, value) })
      .where("id_hash", "=", idHash)
      .where("revision", "=", revision)
      .executeTakeFirst();
    return numUpdatedRows === 1n;
  }

  /** Deletes a record, unless it has changed since it was read. */
  async take({ idHash, revision }: Held<T>): Promise<boolean> {
    const unchanged = this.db.deleteFrom("records").where("id_hash", "=", idHash).where("revision", "=", revision);
    return (await unchanged.executeTakeFirst()).numDeletedRows === 1n;
  }

  #hash(id: string): string {
    return this.sealer.hash("record", this.kind, this.org, id);
  }

  #open({ id_hash, number, created_at, expires_at, revision, sealed_value }: Tables["records"]): Held<T> {
    const value = this.sealer.open<T>(`record ${id_hash}`, sealed_value);
    return { idHash: id_hash, number, createdAt: created_at, expiresAt: expires_at, revision, value };
  }
}
