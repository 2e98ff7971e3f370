import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const projectRoot = fileURLToPath(new URL("../../", import.meta.url));

const scratch = mkdtempSync(join(tmpdir(), "assay-test-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** A new, empty folder that is removed after the test file. */
export const newFolder = () => mkdtempSync(join(scratch, "t"));

export function newFile(name, content) {
  const path = join(newFolder(), name);
  writeFileSync(path, content);
  return path;
}
