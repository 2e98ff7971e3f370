import { dirname } from "node:path";
import { expect, test } from "vitest";
import { exec } from "../support/cli.js";
import { newFile, projectRoot } from "../support/folders.js";

test.each([
  ["/^a+$/", 0, ""],
  ["/=+$/", 1, "2nd degree polynomial"],
  ["/^(a|a)*$/", 1, "exponential"],
  ["new RegExp(text)", 1, "built at run time"],
])("the check of patterns, given %s, exits with %i", async (pattern, status, words) => {
  const folder = dirname(newFile("a.ts", `export const pattern = ${pattern};`));
  expect(await exec(process.execPath, ["scripts/check-patterns.mjs", folder], { cwd: projectRoot })).toMatchObject({
    status,
    stderr: expect.stringContaining(words),
  });
});
