import type { Insertable } from "kysely";
import { Batch } from "./batch.js";
import type { Sealer } from "./sealer.js";
import { lastInSequence, nextInSequence } from "./sequences.js";
import type { Database, Tables } from "./tables.js";

interface CredentialRecord {
  id: string;
  org: string;
  assertionId: string;
  subject: string;
  issuedAt: number;
  /** Absent for the Litentry format, which names no list. */
  status?: { list: number; index: number };
}

/** That a credential was issued, and whether it has been revoked. What it said is not kept. */
export class CredentialStore {
  readonly #batch = new Batch((rows: Insertable<Tables["credentials"]>[]) =>
    this.db.insertInto("credentials").values(rows).execute(),
  );

  constructor(
    private readonly db: Database,
    private readonly sealer: Sealer,
  ) {}

  async add({ id, org, assertionId, subject, issuedAt, status }: CredentialRecord): Promise<void> {
    await this.#batch.add({
      id,
      org,
      assertion_id: assertionId,
      subject_hash: this.sealer.hash("subject", subject),
      issued_at: issuedAt,
      status_list: status?.list ?? null,
      status_index: status?.index ?? null,
    });
  }

  async find(org: string, id: string): Promise<{ revokedAt?: number } | undefined> {
    const row = await this.db
      .selectFrom("credentials")
      .select("revoked_at")
      .where("id", "=", id)
      .where("org", "=", org)
      .executeTakeFirst();
    return row && { revokedAt: row.revoked_at ?? undefined };
  }

  /** Resolves to how many were not revoked before. */
  async revoke(org: string, column: "id" | "assertion_id", value: string, now: number): Promise<number> {
    const update = this.db.updateTable("credentials").set({ revoked_at: now });
    return Number(
      (await update.where(column, "=", value).where("org", "=", org).where("revoked_at", "is", null).executeTakeFirst())
        .numUpdatedRows,
    );
  }

  async revokedIndexes(org: string, list: number): Promise<number[]> {
    const revoked = this.db.selectFrom("credentials").select("status_index").where("revoked_at", "is not", null);
    return (await revoked.where("org", "=", org).where("status_list", "=", list).execute()).flatMap(
      ({ status_index }) => status_index ?? [],
    );
  }

  /** Counts from 0. */
  async takePosition(org: string): Promise<number> {
    return (await nextInSequence(this.db, `status ${org}`)) - 1;
  }

  positionsTaken(org: string): Promise<number> {
    return lastInSequence(this.db, `status ${org}`);
  }
}
