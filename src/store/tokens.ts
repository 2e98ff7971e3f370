import type { Sealer } from "./sealer.js";
import type { Database } from "./tables.js";

const FIRST = "first";

export class TokenStore {
  constructor(
    private readonly db: Database,
    private readonly sealer: Sealer,
  ) {}

  /** Stores the operator's first token. False if there is one already and `replace` is not set. */
  async setFirst(token: string, now: number, replace: boolean): Promise<boolean> {
    const row = { token_hash: this.sealer.hash("token", token), created_at: now };
    const result = await this.db
      .insertInto("tokens")
      .values({ id: FIRST, ...row })
      .onConflict((conflict) => (replace ? conflict.column("id").doUpdateSet(row) : conflict.doNothing()))
      .executeTakeFirst();
    return result.numInsertedOrUpdatedRows === 1n;
  }

  async find(token: string): Promise<{ id: string } | undefined> {
    return this.db
      .selectFrom("tokens")
      .select("id")
      .where("token_hash", "=", this.sealer.hash("token", token))
      .where("revoked_at", "is", null)
      .executeTakeFirst();
  }
}
