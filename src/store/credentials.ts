import type { Sealer } from "./sealer.js";
import type { Database } from "./tables.js";

export interface CredentialRecord {
  id: string;
  assertionId: string;
  subject: string;
  issuedAt: number;
}

/** That a credential was issued. What it said is not kept. */
export class CredentialStore {
  constructor(
    private readonly db: Database,
    private readonly sealer: Sealer,
  ) {}

  async add({ id, assertionId, subject, issuedAt }: CredentialRecord): Promise<void> {
    await this.db
      .insertInto("credentials")
      .values({
        id,
        assertion_id: assertionId,
        subject_hash: this.sealer.hash("subject", subject),
        issued_at: issuedAt,
      })
      .execute();
  }
}
