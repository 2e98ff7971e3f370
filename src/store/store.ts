import { AssayError, messageOf } from "../common/errors.js";
import { AssertionStore } from "./assertions.js";
import { CounterStore } from "./counters.js";
import { CredentialStore } from "./credentials.js";
import { GraphStore } from "./graphs.js";
import { migrate } from "./migrate.js";
import { NonceStore } from "./nonces.js";
import { Sealer } from "./sealer.js";
import { SettingStore } from "./settings.js";
import { openSqlite } from "./sqlite.js";
import type { Database } from "./tables.js";
import { TokenStore } from "./tokens.js";

/** Everything that a worker remembers. */
export class Store {
  readonly assertions: AssertionStore;
  readonly credentials: CredentialStore;
  readonly counters: CounterStore;
  readonly graphs: GraphStore;
  readonly nonces: NonceStore;
  readonly settings: SettingStore;
  readonly tokens: TokenStore;

  private constructor(
    private readonly db: Database,
    sealer: Sealer,
  ) {
    this.assertions = new AssertionStore(db, sealer);
    this.credentials = new CredentialStore(db, sealer);
    this.counters = new CounterStore(db, sealer);
    this.graphs = new GraphStore(db, sealer);
    this.settings = new SettingStore(db, sealer);
    this.nonces = new NonceStore(db, sealer);
    this.tokens = new TokenStore(db, sealer);
  }

  static async open(location: string, rootKey: Uint8Array): Promise<Store> {
    const sealer = new Sealer(rootKey);
    let db: Database | undefined;
    try {
      db = openSqlite(location);
      await migrate(db, sealer.hash("key check"));
      return new Store(db, sealer);
    } catch (error) {
      await db?.destroy();
      if (error instanceof AssayError) throw error;
      throw new AssayError("unavailable", `Cannot open the store: ${messageOf(error)}.`, { cause: error });
    }
  }

  /** Rejects if the database cannot be read. */
  async ping(): Promise<void> {
    await this.db.selectFrom("settings").select("name").limit(1).execute();
  }

  async deleteExpired(before: number): Promise<void> {
    await this.db.deleteFrom("nonces").where("expires_at", "<", before).execute();
  }

  close(): Promise<void> {
    return this.db.destroy();
  }
}
