import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { exec } from "../support/cli.js";
import { newFolder, projectRoot } from "../support/folders.js";

test("the linter refuses each kind of import that the rooms forbid, and no other", async () => {
  const files = {
    "common/index.ts": "export const a = 1;",
    "common/inner.ts": "export const a = 1;",
    "common/upward.ts": 'import "../store/index.js";',
    "store/index.ts": 'import "../common/index.js";',
    "store/window.ts": 'import "../common/inner.js";',
    "net/sideways.ts": 'import "../store/index.js";',
    "net/one.ts": 'import type { Two } from "./two.js"; export type One = Two[];',
    "net/two.ts": 'import type { One } from "./one.js"; export type Two = { one: One };',
    "net/eager.ts": 'export const load = () => import("../common/index.js");',
    "net/lazy.ts": 'export const load = () => import("../common/index.js");',
    "vc/files.ts": 'import "node:fs";',
    "attic/stray.ts": 'import "../common/index.js";',
  };
  const cwd = newFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, "src", name)), { recursive: true });
    writeFileSync(join(cwd, "src", name), text);
  }
  const args = ["src", "--config", join(projectRoot, ".dependency-cruiser.mjs"), "--output-type", "json"];
  const { stdout } = await exec(join(projectRoot, "node_modules/.bin/depcruise"), args, { cwd });
  const found = JSON.parse(stdout).summary.violations.map(({ from, rule }) => `${from} ${rule.name}`);
  expect(found.sort()).toEqual([
    "src/attic/stray.ts every-room-has-a-row",
    "src/common/upward.ts imports-point-one-way",
    "src/common/upward.ts runs-in-a-browser",
    "src/net/eager.ts load-lazily-in-lazy-ts",
    "src/net/one.ts no-circle",
    "src/net/sideways.ts imports-point-one-way",
    "src/store/window.ts enter-by-the-door",
    "src/vc/files.ts runs-in-a-browser",
  ]);
});

test("test/ mirrors src/", () => {
  const roomsIn = (folder) =>
    new Set(
      readdirSync(join(projectRoot, folder), { recursive: true }).flatMap((path) => /^([^/]+)\//.exec(path)?.[1] ?? []),
    );
  const others = ["contracts", "web", "project", "install", "released", "soak", "support"];
  expect(roomsIn("test")).toEqual(new Set([...roomsIn("src"), ...others]));
});
