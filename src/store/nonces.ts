import { Batch } from "./batch.js";
import type { Sealer } from "./sealer.js";
import type { Database, Tables } from "./tables.js";

type Row = Tables["nonces"];

/** Resolves to the hashes that were new. */
async function insert(db: Database, rows: Row[]): Promise<Set<string>> {
  // In one order everywhere, or two workers that race for the same nonces could deadlock.
  const sorted = rows.toSorted((a, b) => (a.nonce_hash < b.nonce_hash ? -1 : 1));
  const added = await db
    .insertInto("nonces")
    .values(sorted)
    .onConflict((conflict) => conflict.doNothing())
    .returning("nonce_hash")
    .execute();
  return new Set(added.map((row) => row.nonce_hash));
}

export class NonceStore {
  readonly #batch: Batch<Row, Set<string>>;

  constructor(
    db: Database,
    private readonly sealer: Sealer,
  ) {
    this.#batch = new Batch((rows) => insert(db, rows));
  }

  /** True for exactly one caller, however many race. */
  async spend(owner: string, nonce: string, expiresAt: number, transaction?: Database): Promise<boolean> {
    const row = { nonce_hash: this.sealer.hash("nonce", owner, nonce), expires_at: Math.ceil(expiresAt) };
    const added = await (transaction ? insert(transaction, [row]) : this.#batch.add(row));
    // Deleted, so that of two callers in one batch only the first finds it.
    return added.delete(row.nonce_hash);
  }
}
