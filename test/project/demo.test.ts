import { expect, test } from "vitest";
import { validateVc } from "../../src/verifier/node.js";
import { exec } from "../support/cli.js";
import { projectRoot } from "../support/folders.js";

test("the demo prints a true credential, and exits", async () => {
  const { status, stdout, stderr } = await exec(process.execPath, ["examples/demo.mjs"], { cwd: projectRoot });
  expect(status, stderr).toBe(0);
  expect(await validateVc(stdout, { anyIssuer: true })).toMatchObject({ isValid: true, value: true });
});
