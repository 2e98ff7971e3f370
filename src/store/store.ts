import { AssertionStore } from "./assertions.js";
import { connect } from "./connect.js";
import { CounterStore } from "./counters.js";
import { CredentialStore } from "./credentials.js";
import { GraphStore } from "./graphs.js";
import { migrate } from "./migrate.js";
import { NonceStore } from "./nonces.js";
import { OrgStore } from "./orgs.js";
import { Records } from "./records.js";
import { Sealer } from "./sealer.js";
import { SettingStore } from "./settings.js";

import type { Database } from "./tables.js";
import { TokenStore } from "./tokens.js";

/** Everything that a worker remembers. */
export class Store {
  readonly assertions: AssertionStore;
  readonly credentials: CredentialStore;
  readonly counters: CounterStore;
  readonly graphs: GraphStore;
  readonly nonces: NonceStore;
  readonly orgs: OrgStore;
  readonly settings: SettingStore;
  readonly tokens: TokenStore;

  private constructor(
    private readonly db: Database,
    private readonly sealer: Sealer,
  ) {
    this.assertions = new AssertionStore(db, sealer);
    this.credentials = new CredentialStore(db, sealer);
    this.counters = new CounterStore(db, sealer);
    this.graphs = new GraphStore(db, sealer);
    this.orgs = new OrgStore(db);
    this.settings = new SettingStore(db, sealer);
    this.nonces = new NonceStore(db, sealer);
    this.tokens = new TokenStore(db, sealer);
  }

  /** `location` is a PostgreSQL URL, or the path of a SQLite file. */
  static async open(location: string, rootKey: Uint8Array): Promise<Store> {
    const sealer = new Sealer(rootKey);
    return connect(location, async (connection) => {
      await migrate(connection, sealer.hash("key check"));
      return new Store(connection.db, sealer);
    });
  }

  records<T>(kind: string, org: string): Records<T> {
    return new Records(this.db, this.sealer, kind, org);
  }

  /** Rejects if the database cannot be read. */
  async ping(): Promise<void> {
    await this.db.selectFrom("settings").select("name").limit(1).execute();
  }

  async deleteExpired(before: number): Promise<void> {
    for (const table of ["nonces", "tokens", "records"] as const)
      await this.db.deleteFrom(table).where("expires_at", "<", before).execute();
  }

  close(): Promise<void> {
    return this.db.destroy();
  }
}
