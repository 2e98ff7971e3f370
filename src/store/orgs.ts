// Stores organisations, their audit logs and the issuers that they trust.

import { nextInSequence } from "./sequences.js";
import type { Database, Tables } from "./tables.js";

type AuditEntry = Pick<Tables["audit"], "at" | "actor" | "action" | "target">;

export interface TrustedIssuer {
  did: string;
  /** The claim types that the issuer is trusted for. If absent, it is trusted for all types. */
  types?: string[];
}

export class OrgStore {
  constructor(private readonly db: Database) {}

  /** Returns false if the name is taken. Otherwise `alongside` runs in the same transaction as the insert. */
  add(name: string, now: number, alongside?: (transaction: Database) => Promise<void>): Promise<boolean> {
    return this.db.transaction().execute(async (db) => {
      const insert = db.insertInto("orgs").values({ name, created_at: now, publishes_trust: 0 });
      const added =
        (await insert.onConflict((conflict) => conflict.doNothing()).executeTakeFirst()).numInsertedOrUpdatedRows ===
        1n;
      if (added) await alongside?.(db);
      return added;
    });
  }

  async find(name: string): Promise<{ publishesTrust: boolean } | undefined> {
    const row = await this.db.selectFrom("orgs").select("publishes_trust").where("name", "=", name).executeTakeFirst();
    return row && { publishesTrust: row.publishes_trust === 1 };
  }

  async names(): Promise<string[]> {
    return (await this.db.selectFrom("orgs").select("name").orderBy("name").execute()).map(({ name }) => name);
  }

  /** Adds an entry to the audit log, and resolves to the entry's id. */
  async record(org: string, entry: AuditEntry): Promise<string> {
    const number = await nextInSequence(this.db, `audit ${org}`);
    const id = `${org} ${number}`;
    await this.db
      .insertInto("audit")
      .values({ id, org, number, ...entry })
      .execute();
    return id;
  }

  async amendRecord(id: string, target: string): Promise<void> {
    await this.db.updateTable("audit").set({ target }).where("id", "=", id).execute();
  }

  async removeRecord(id: string): Promise<void> {
    await this.db.deleteFrom("audit").where("id", "=", id).execute();
  }

  audit(org: string, before: number, limit: number): Promise<(AuditEntry & { number: number })[]> {
    const entries = this.db
      .selectFrom("audit")
      .select(["number", "at", "actor", "action", "target"])
      .where("org", "=", org);
    return entries.where("number", "<", before).orderBy("number", "desc").limit(limit).execute();
  }

  async trusted(org: string): Promise<TrustedIssuer[]> {
    const rows = await this.db
      .selectFrom("trusted_issuers")
      .select(["did", "types"])
      .where("org", "=", org)
      .orderBy("did")
      .execute();
    return rows.map(({ did, types }) => ({ did, ...(types !== null && { types: JSON.parse(types) }) }));
  }

  async trust(org: string, { did, types: list }: TrustedIssuer): Promise<void> {
    const types = list ? JSON.stringify(list) : null;
    const insert = this.db.insertInto("trusted_issuers").values({ id: `${org} ${did}`, org, did, types });
    await insert.onConflict((conflict) => conflict.column("id").doUpdateSet({ types })).execute();
  }

  /** Returns false if the issuer was not trusted. */
  async distrust(org: string, did: string): Promise<boolean> {
    return (
      (await this.db.deleteFrom("trusted_issuers").where("id", "=", `${org} ${did}`).executeTakeFirst())
        .numDeletedRows === 1n
    );
  }

  async publishTrust(org: string, published: boolean): Promise<void> {
    await this.db
      .updateTable("orgs")
      .set({ publishes_trust: published ? 1 : 0 })
      .where("name", "=", org)
      .execute();
  }
}
