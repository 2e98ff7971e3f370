import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

// Other people's test data lies beside the checkout. Tests that read it are skipped where it is absent.
export const sharedPath = (path) => fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));
export const hasShared = existsSync(sharedPath("data"));
export const readShared = (path) => readFileSync(sharedPath(path), "utf8");
