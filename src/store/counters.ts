// Stores a counter for each account, starting at 0, which Litentry's wire protocol uses as the account's nonce.

import type { Sealer } from "./sealer.js";
import type { Database } from "./tables.js";

export class CounterStore {
  constructor(
    private readonly db: Database,
    private readonly sealer: Sealer,
  ) {}

  async current(did: string): Promise<number> {
    const row = await this.db
      .selectFrom("counters")
      .select("count")
      .where("identity_hash", "=", this.sealer.hash("counter", did))
      .executeTakeFirst();
    return row?.count ?? 0;
  }

  /** Adds one if the count is `from`. True for exactly one caller, however many race. */
  async advance(did: string, from: number): Promise<boolean> {
    const identity_hash = this.sealer.hash("counter", did);
    const query =
      from === 0
        ? this.db
            .insertInto("counters")
            .values({ identity_hash, count: 1 })
            .onConflict((conflict) => conflict.doNothing())
            .returning("count")
        : this.db
            .updateTable("counters")
            .set({ count: from + 1 })
            .where("identity_hash", "=", identity_hash)
            .where("count", "=", from)
            .returning("count");
    return (await query.execute()).length === 1;
  }
}
