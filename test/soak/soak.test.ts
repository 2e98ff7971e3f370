import { expect, test } from "vitest";
import { exec } from "../support/cli.js";
import { projectRoot } from "../support/folders.js";

test("one round of faults loses nothing, and has nothing wrongly signed", { timeout: 240_000 }, async () => {
  const { status, stdout, stderr } = await exec(process.execPath, ["test/soak/soak.mjs", "1"], { cwd: projectRoot });
  expect(status, stdout + stderr).toBe(0);
  expect(JSON.parse(stdout).acknowledged.credentials).toBeGreaterThan(0);
});
