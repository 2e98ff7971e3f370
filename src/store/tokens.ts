import { DEFAULT_ORG } from "../common/roles.js";
import type { Sealer } from "./sealer.js";
import { nextInSequence } from "./sequences.js";
import type { Database, Tables } from "./tables.js";

export type TokenRecord = Omit<Tables["tokens"], "token_hash">;

export type NewToken = Pick<TokenRecord, "id" | "org" | "name" | "role" | "kind" | "created_at"> & Partial<TokenRecord>;

const FIRST = { id: "first", org: DEFAULT_ORG, name: "operator", role: "owner", kind: "token" } as const;

/** Secrets are kept as keyed hashes. They are long and random, so a slow hash would add nothing. */
export class TokenStore {
  constructor(
    private readonly db: Database,
    private readonly sealer: Sealer,
  ) {}

  /** The operator's first token. With `replace`, another secret takes its place; the same one, if revoked, stays revoked. */
  async setFirst(secret: string, now: number, replace: boolean): Promise<boolean> {
    const row = { token_hash: this.#hash(secret), created_at: now, revoked_at: null };
    if (await this.db.selectFrom("tokens").select("id").where("token_hash", "=", row.token_hash).executeTakeFirst())
      return false;
    const written = await this.db
      .insertInto("tokens")
      .values({ ...FIRST, ...row })
      .onConflict((conflict) => conflict.doNothing())
      .executeTakeFirst();
    if (written.numInsertedOrUpdatedRows === 1n) return true;
    if (replace) await this.db.updateTable("tokens").set(row).where("id", "=", FIRST.id).execute();
    return replace;
  }

  async add(token: NewToken, secret: string, db = this.db): Promise<void> {
    await db
      .insertInto("tokens")
      .values({ ...token, token_hash: this.#hash(secret) })
      .execute();
  }

  /** Only while it, and the client that it came from, are neither revoked nor expired. */
  async findLive(secret: string, now: number): Promise<TokenRecord | undefined> {
    const row = await this.db
      .selectFrom("tokens")
      .leftJoin("tokens as parent", "parent.id", "tokens.parent_id")
      .selectAll("tokens")
      .where("tokens.token_hash", "=", this.#hash(secret))
      .where("tokens.revoked_at", "is", null)
      .where("parent.revoked_at", "is", null)
      .executeTakeFirst();
    return row && (row.expires_at ?? Number.POSITIVE_INFINITY) > now ? row : undefined;
  }

  list(org: string, db = this.db): Promise<TokenRecord[]> {
    return db
      .selectFrom("tokens")
      .selectAll()
      .where("org", "=", org)
      .where("kind", "!=", "access")
      .orderBy("created_at")
      .orderBy("id")
      .execute();
  }

  /** `choose` sees the organisation's tokens while nobody else can revoke one, and may throw. */
  revoke(org: string, now: number, choose: (tokens: TokenRecord[]) => TokenRecord): Promise<TokenRecord> {
    return this.db.transaction().execute(async (db) => {
      await nextInSequence(db, `token revocations ${org}`);
      const token = choose(await this.list(org, db));
      const revoked_at = token.revoked_at ?? now;
      await db.updateTable("tokens").set({ revoked_at }).where("id", "=", token.id).execute();
      return { ...token, revoked_at };
    });
  }

  #hash(secret: string): string {
    return this.sealer.hash("token", secret);
  }
}
