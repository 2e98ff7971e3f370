import { randomBytes } from "node:crypto";
import { closeSync, existsSync, fsyncSync, linkSync, mkdirSync, openSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fromHex } from "../common/bytes.js";
import { AssayError } from "../common/errors.js";
import { fileError, readText } from "../common/files.js";

export const databasePath = (dataDir: string): string => join(dataDir, "assay.db");

export function makeDataDir(dataDir: string): void {
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw fileError(`make the data folder ${dataDir}`, error);
  }
}

/** The key in the data folder, made on first start. A store whose key is missing never gets a new one. */
export function rootKeyIn(dataDir: string): Uint8Array {
  const path = join(dataDir, "root.key");
  if (!existsSync(path)) {
    if (existsSync(databasePath(dataDir))) {
      const advice = "Put root.key back, or set ASSAY_ROOT_KEY. Nothing was changed.";
      throw new AssayError("invalid_input", `${dataDir} has a store but no root key. ${advice}`);
    }
    makeDataDir(dataDir);
    writeOnce(path, dataDir, `${randomBytes(32).toString("hex")}\n`);
  }
  return fromHex(readText(path, "the root key"), `The root key in ${path}`, 32);
}

/** The file appears whole or not at all, and of two workers that race, the first wins. */
function writeOnce(path: string, folder: string, text: string): void {
  const draft = `${path}.${process.pid}`;
  try {
    writeFileSync(draft, text, { mode: 0o600, flush: true });
    linkSync(draft, path);
    // Windows cannot open a folder, and needs no such step.
    if (process.platform === "win32") return;
    const handle = openSync(folder, "r");
    fsyncSync(handle);
    closeSync(handle);
  } catch (error) {
    if (!existsSync(path)) throw fileError(`write the root key ${path}`, error);
  } finally {
    rmSync(draft, { force: true });
  }
}
