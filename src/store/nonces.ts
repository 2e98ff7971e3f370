import type { Sealer } from "./sealer.js";
import type { Database } from "./tables.js";

export class NonceStore {
  constructor(
    private readonly db: Database,
    private readonly sealer: Sealer,
  ) {}

  /** True for exactly one caller, however many race. `db` may be a transaction that it is to be part of. */
  async spend(owner: string, nonce: string, expiresAt: number, db = this.db): Promise<boolean> {
    const added = await db
      .insertInto("nonces")
      .values({ nonce_hash: this.sealer.hash("nonce", owner, nonce), expires_at: Math.ceil(expiresAt) })
      .onConflict((conflict) => conflict.doNothing())
      .executeTakeFirst();
    return added.numInsertedOrUpdatedRows === 1n;
  }
}
