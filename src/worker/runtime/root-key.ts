// Gets a worker's root key from a TEE, the options or the data folder, and creates it on first start.

import { randomBytes } from "node:crypto";
import { closeSync, existsSync, fsyncSync, linkSync, openSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { AssayError, fromHex } from "../../common/index.js";
import { fileError, readText } from "../../common/node.js";
import { databasePath, makeDataDir, type StoreOptions, storeLocation } from "../../store/index.js";
import type { Tee } from "../../tee/index.js";
import { loadTee } from "../lazy.js";

export interface RootOptions extends StoreOptions {
  /** 64 hex digits, in place of the key in the data folder. */
  rootKey?: string;
  /** Take the root key from this TEE's guest agent. */
  tee?: "dstack";
}

const keyPath = (dataDir: string): string => join(dataDir, "root.key");

/**
 * Finds the root key and the store's location. An empty key or URL is refused: it means that a setting went missing,
 * and treating it as unset would make a new issuer.
 */
export async function openRoot(
  options: RootOptions,
): Promise<{ rootKey: Uint8Array; isKeyNew: boolean; location: string; tee?: Tee }> {
  const location = storeLocation(options);
  const given = options.rootKey === undefined ? undefined : fromHex(options.rootKey, "The root key", 32);
  if (options.tee && given)
    throw new AssayError("invalid_input", "In a TEE the root key comes from the guest agent. Unset ASSAY_ROOT_KEY.");
  const tee = options.tee && (await (await loadTee()).openDstack());
  const isKeyNew = !tee && !given && !existsSync(keyPath(options.data));
  const rootKey = tee?.rootKey ?? given ?? (options.databaseUrl ? undefined : rootKeyIn(options.data));
  if (!rootKey)
    throw new AssayError(
      "invalid_input",
      "With --database-url, set ASSAY_ROOT_KEY to 64 hex digits, the same for every worker.",
    );
  if (!options.databaseUrl) makeDataDir(options.data);
  return { rootKey, isKeyNew, location, tee };
}

/** The key in the data folder, made on first start. A store whose key is missing never gets a new one. */
function rootKeyIn(dataDir: string): Uint8Array {
  const path = keyPath(dataDir);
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
    // Syncs the folder so that the new file survives a crash. Windows cannot open a folder, and does not need this.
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
