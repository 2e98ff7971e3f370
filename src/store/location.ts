// Works out where a worker's store is: a SQLite file in the data folder, or a PostgreSQL URL.

import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { AssayError } from "../common/index.js";
import { fileError } from "../common/node.js";
import { isPostgresUrl } from "./connect.js";

export interface StoreOptions {
  /** The folder of the SQLite store and the root key. */
  data: string;
  /** A PostgreSQL database, in place of the folder. Workers that share it and the root key act as one. */
  databaseUrl?: string;
}

export const databasePath = (dataDir: string): string => join(dataDir, "assay.db");

export function storeLocation({ data, databaseUrl }: StoreOptions): string {
  if (databaseUrl === undefined) return databasePath(data);
  if (isPostgresUrl(databaseUrl)) return databaseUrl;
  throw new AssayError("invalid_input", "The database URL must start with postgres://.");
}

export function makeDataDir(dataDir: string): void {
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw fileError(`make the data folder ${dataDir}`, error);
  }
}
