// Finds the files that ship with the Assay package, and reads its version.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The path of a file that ships with Assay. This module is two folders deep in src/, in dist/ and in the bundle. */
export function packagePath(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export const version: string = JSON.parse(readFileSync(packagePath("package.json"), "utf8")).version;
