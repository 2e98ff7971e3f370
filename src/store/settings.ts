import type { Sealer } from "./sealer.js";
import type { Database } from "./tables.js";

export class SettingStore {
  constructor(
    private readonly db: Database,
    private readonly sealer: Sealer,
  ) {}

  /** A value that is made once and kept sealed. Of workers that race to make it, all get the first one's. */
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
