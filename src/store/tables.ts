// Times are seconds since 1970. Columns named `sealed_*` are encrypted, and `*_hash` ones are keyed hashes, except
// for `code_hash`. Binary data is stored as text, which SQLite and PostgreSQL give back alike.
import type { Kysely } from "kysely";

export interface Tables {
  settings: { name: string; value: string };
  tokens: { id: string; token_hash: string; created_at: number; revoked_at: number | null };
  assertions: {
    id: string;
    name: string;
    code_hash: string;
    params: string | null;
    schema_id: string | null;
    sealed_contract: string;
    sealed_secrets: string | null;
    deployed_at: number;
    retired_at: number | null;
  };
  graphs: { owner_hash: string; sealed_entries: string };
  members: { identity_hash: string; owner_hash: string };
  counters: { identity_hash: string; count: number };
  nonces: { nonce_hash: string; expires_at: number };
  credentials: {
    id: string;
    assertion_id: string;
    subject_hash: string;
    issued_at: number;
    status_list: number | null;
    status_index: number | null;
    revoked_at: number | null;
  };
  sequences: { name: string; count: number };
}

export type Database = Kysely<Tables>;
