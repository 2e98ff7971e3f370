// Which status list an organisation is filling, and what the store knows of each list's indexes.
import { randomInt } from "node:crypto";
import { STATUS_LIST_SIZE } from "../common/index.js";
import { lastInSequence, nextInSequence } from "./sequences.js";
import type { Database } from "./tables.js";

export interface ListPlace {
  list: number;
  index: number;
}

/** Cheap to read, and different after any change to what a list must say. */
export interface ListVersion {
  /** Whether this store gave out all of its indexes and may give out more, so that an unknown one is merely unused. */
  isOpen: boolean;
  revision: number;
}

/** A list's number is in its URL. It is drawn at random, so that no two stores under one root key use the same. */
const newStart = (): number => randomInt(1_000_000, 999_000_000) * STATUS_LIST_SIZE;

/** Within the transaction that revokes. */
export async function noteRevocation(db: Database, org: string): Promise<void> {
  await nextInSequence(db, `revocations ${org}`);
}

/** For a store that may have missed part of its past: no index of the lists so far is given out again. */
export async function startNewLists(db: Database): Promise<void> {
  for (const { name } of await db.selectFrom("sequences").select("name").where("name", "like", "status %").execute())
    await db.updateTable("sequences").set({ count: newStart() }).where("name", "=", name).execute();
}

export class StatusListStore {
  /** `inPlace` does some work once the store is known to be at home, or to have started new lists. */
  constructor(
    private readonly db: Database,
    private readonly inPlace: <T>(work: () => Promise<T>) => Promise<T>,
  ) {}

  /** No two callers get the same position, on any worker. A full list is followed by the next. */
  async takePosition(org: string): Promise<{ list: number; position: number }> {
    const count = (await this.inPlace(() => nextInSequence(this.db, `status ${org}`, newStart() + 1))) - 1;
    return { list: Math.floor(count / STATUS_LIST_SIZE), position: count % STATUS_LIST_SIZE };
  }

  /** Undefined for a list in which the store knows no credential. */
  async version(org: string, list: number): Promise<ListVersion | undefined> {
    const revision = await lastInSequence(this.db, `revocations ${org}`);
    const current = Math.floor((await this.inPlace(() => lastInSequence(this.db, `status ${org}`))) / STATUS_LIST_SIZE);
    const any = this.db.selectFrom("credentials").select("id").where("org", "=", org).where("status_list", "=", list);
    // The list before the current one may have credentials that have a position and are not yet recorded.
    return (await any.limit(1).executeTakeFirst()) && { isOpen: list === current || list === current - 1, revision };
  }

  async indexes(org: string, list: number, which: "good" | "revoked"): Promise<number[]> {
    const rows = await this.db
      .selectFrom("credentials")
      .select("status_index")
      .where("org", "=", org)
      .where("status_list", "=", list)
      .where("revoked_at", which === "good" ? "is" : "is not", null)
      .execute();
    return rows.flatMap(({ status_index }) => status_index ?? []);
  }
}
