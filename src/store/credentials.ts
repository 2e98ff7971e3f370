import type { Sealer } from "./sealer.js";
import type { Database } from "./tables.js";

export interface CredentialRecord {
  id: string;
  assertionId: string;
  subject: string;
  issuedAt: number;
  /** Absent for the Litentry format, which names no list. */
  status?: { list: number; index: number };
}

const POSITIONS = "status positions";

/** That a credential was issued, and whether it has been revoked. What it said is not kept. */
export class CredentialStore {
  constructor(
    private readonly db: Database,
    private readonly sealer: Sealer,
  ) {}

  async add({ id, assertionId, subject, issuedAt, status }: CredentialRecord): Promise<void> {
    const row = {
      id,
      assertion_id: assertionId,
      subject_hash: this.sealer.hash("subject", subject),
      issued_at: issuedAt,
    };
    await this.db
      .insertInto("credentials")
      .values({ ...row, status_list: status?.list ?? null, status_index: status?.index ?? null })
      .execute();
  }

  async find(id: string): Promise<{ revokedAt?: number } | undefined> {
    const row = await this.db.selectFrom("credentials").select("revoked_at").where("id", "=", id).executeTakeFirst();
    return row && { revokedAt: row.revoked_at ?? undefined };
  }

  /** Resolves to how many were not revoked before. */
  async revoke(column: "id" | "assertion_id", value: string, now: number): Promise<number> {
    const result = await this.db
      .updateTable("credentials")
      .set({ revoked_at: now })
      .where(column, "=", value)
      .where("revoked_at", "is", null)
      .executeTakeFirst();
    return Number(result.numUpdatedRows);
  }

  async revokedIndexes(list: number): Promise<number[]> {
    const rows = await this.db
      .selectFrom("credentials")
      .select("status_index")
      .where("status_list", "=", list)
      .where("revoked_at", "is not", null)
      .execute();
    return rows.flatMap(({ status_index }) => status_index ?? []);
  }

  /** Counts from 0, and never gives a number twice. */
  async takePosition(): Promise<number> {
    const { count } = await this.db
      .insertInto("sequences")
      .values({ name: POSITIONS, count: 1 })
      .onConflict((conflict) => conflict.column("name").doUpdateSet((eb) => ({ count: eb("sequences.count", "+", 1) })))
      .returning("count")
      .executeTakeFirstOrThrow();
    return count - 1;
  }

  async positionsTaken(): Promise<number> {
    return (
      (await this.db.selectFrom("sequences").select("count").where("name", "=", POSITIONS).executeTakeFirst())?.count ??
      0
    );
  }
}
