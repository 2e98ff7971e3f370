// Stores encrypted values that are generated once for a store, such as the Litentry shielding key.

import type { Sealer } from "./sealer.js";
import type { Database } from "./tables.js";

export class SettingStore {
  constructor(
    private readonly db: Database,
    private readonly sealer: Sealer,
  ) {}

  /** Returns the named value, calling `make` if there is none yet. Workers that race all get the first value stored. */
  async sealedOnce<T>(name: string, make: () => Promise<T>): Promise<T> {
    const row = await this.db.selectFrom("settings").select("value").where("name", "=", name).executeTakeFirst();
    if (row) return this.sealer.open(`setting ${name}`, row.value);
    const value = this.sealer.seal(`setting ${name}`, await make());
    await this.db
      .insertInto("settings")
      .values({ name, value })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    return this.sealedOnce(name, make);
  }
}
