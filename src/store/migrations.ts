import { type Kysely, sql } from "kysely";

/** Applied in order; a store's format version is the count applied. Once released, an entry never changes. */
export const migrations: ((db: Pick<Kysely<unknown>, "schema">) => Promise<void>)[] = [
  async ({ schema }) => {
    await schema
      .createTable("tokens")
      .addColumn("id", "text", (column) => column.primaryKey())
      .addColumn("token_hash", "text", (column) => column.notNull().unique())
      .addColumn("created_at", "bigint", (column) => column.notNull())
      .addColumn("revoked_at", "bigint")
      .execute();
    await schema
      .createTable("assertions")
      .addColumn("id", "text", (column) => column.primaryKey())
      .addColumn("name", "text", (column) => column.notNull())
      .addColumn("code_hash", "text", (column) => column.notNull())
      .addColumn("params", "text")
      .addColumn("schema_id", "text")
      .addColumn("sealed_secrets", "text")
      .addColumn("deployed_at", "bigint", (column) => column.notNull())
      .addColumn("retired_at", "bigint")
      // Last, so that SQLite reads the other columns without walking through it.
      .addColumn("sealed_contract", "text", (column) => column.notNull())
      .execute();
    await schema
      .createTable("graphs")
      .addColumn("owner_hash", "text", (column) => column.primaryKey())
      .addColumn("sealed_entries", "text", (column) => column.notNull())
      .execute();
    await schema
      .createTable("members")
      .addColumn("identity_hash", "text", (column) => column.primaryKey())
      .addColumn("owner_hash", "text", (column) => column.notNull())
      .execute();
    await schema
      .createTable("counters")
      .addColumn("identity_hash", "text", (column) => column.primaryKey())
      .addColumn("count", "bigint", (column) => column.notNull())
      .execute();
    await schema
      .createTable("nonces")
      .addColumn("nonce_hash", "text", (column) => column.primaryKey())
      .addColumn("expires_at", "bigint", (column) => column.notNull())
      .execute();
    await schema
      .createTable("credentials")
      .addColumn("id", "text", (column) => column.primaryKey())
      .addColumn("assertion_id", "text", (column) => column.notNull())
      .addColumn("subject_hash", "text", (column) => column.notNull())
      .addColumn("issued_at", "bigint", (column) => column.notNull())
      .addColumn("status_list", "integer")
      .addColumn("status_index", "integer")
      .addColumn("revoked_at", "bigint")
      .execute();
    await schema.createIndex("credentials_by_assertion").on("credentials").column("assertion_id").execute();
    await schema
      .createIndex("revoked_credentials")
      .on("credentials")
      .column("status_list")
      .where(sql.ref("revoked_at"), "is not", null)
      .execute();
    await schema
      .createTable("sequences")
      .addColumn("name", "text", (column) => column.primaryKey())
      .addColumn("count", "bigint", (column) => column.notNull())
      .execute();
  },
];
