import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { validateVc } from "../../src/verifier/node.js";
import { assay, exec } from "../support/cli.js";
import { newFolder, projectRoot } from "../support/folders.js";
import { newWallet, startWorker, TOKEN } from "../support/worker.js";

const folder = join(newFolder(), "My Club");
const initialised = await assay(["init", folder]);
// test/install installs such a project for real. Links to this checkout are quicker.
mkdirSync(join(folder, "node_modules"));
symlinkSync(projectRoot, join(folder, "node_modules/assay-vc"));
for (const name of ["hardhat", "typescript", "@types"])
  symlinkSync(join(projectRoot, "node_modules", name), join(folder, "node_modules", name));

const node = (script, args, env = {}) =>
  exec(process.execPath, [join(projectRoot, "node_modules", script), ...args], { cwd: folder, env });
const hardhat = (args, env = {}) =>
  node("hardhat/internal/cli/cli.js", args, { HARDHAT_EXPERIMENTAL_ALLOW_NON_LOCAL_INSTALLATION: "true", ...env });
const club = spawn(process.execPath, [join(folder, "club.mjs"), "0"]);
afterAll(() => club.kill());
const route = `https://club.example=${String(await once(club.stdout, "data")).trim()}`;
const wallet = newWallet();

test("init writes a project whose tests pass, and never writes over one", async () => {
  expect(initialised.status, initialised.stderr).toBe(0);
  writeFileSync(
    join(folder, "contracts/Logs.sol"),
    `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;
import "assay-vc/contracts/libraries/Logging.sol";
contract Logs { function log(uint256 unused) external view { Logging.error("a"); } }`,
  );
  const tested = await hardhat(["test"]);
  expect(tested).toMatchObject({ status: 0, stdout: expect.stringContaining("4 passing") });
  expect(tested.stdout + tested.stderr).not.toMatch(/empty config|Logging\.sol/);
  expect(tested.stdout + tested.stderr).toContain("Unused function parameter");
  expect((await assay(["init", folder])).stderr).toContain("is not empty");
});

test("assay:run and assay:deploy lead to credentials", async () => {
  const common = ["Member", "--schema", "schemas/member.json"];
  writeFileSync(join(folder, ".env"), "CLUB_KEY=club-api-key\n");
  const run = await hardhat([
    "assay:run",
    ...common,
    "--secrets-file",
    ".env",
    "--identity",
    `${wallet.identity},github:name`,
    "--route",
    route,
  ]);
  expect((await validateVc(run.stdout, { anyIssuer: true })).value, run.stderr).toBe(true);
  const worker = await startWorker({ routes: [route] });
  const id = (
    await hardhat(["assay:deploy", ...common, "--secret", "club-api-key"], {
      ASSAY_URL: worker.url,
      ASSAY_TOKEN: TOKEN,
    })
  ).stdout.trim();
  const { credential } = await worker.client.requestVc(wallet, { id });
  expect((await validateVc(credential, { trust: [worker.url], fetchSchema: true })).stages.at(-1).result).toBe(
    "passed",
  );
});

test("the plugin loads in an ESM project, where one assertion can run another", async () => {
  const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ ...manifest, type: "module" }));
  rmSync(join(folder, "test/member.cjs"));
  cpSync(join(projectRoot, "examples/testing"), folder, { recursive: true });
  const { stdout, stderr } = await hardhat(["test"]);
  expect(stdout, stderr).toMatch(/3 passing(?!.*failing)/s);
});

test.each([
  ["nodenext", "nodenext", "cts"],
  ["nodenext", "nodenext", "mts"],
  ["commonjs", "node", "ts"],
])("it is typed under module %s, %s, in .%s", async (module, resolution, extension) => {
  const source = `import "assay-vc/hardhat";
    import type { HardhatRuntimeEnvironment, HardhatUserConfig } from "hardhat/types/index.js";
    export const config: HardhatUserConfig = { assay: { precompiles: true } };
    export const value = async (hre: HardhatRuntimeEnvironment): Promise<string> => (await hre.assay.run("A", { identities: [] })).outcome.value;`;
  writeFileSync(join(folder, `typed.${extension}`), source);
  const flags = [
    "--noEmit",
    "--strict",
    "--skipLibCheck",
    "--target",
    "es2022",
    "--types",
    "node",
    "--module",
    module,
    "--moduleResolution",
    resolution,
  ];
  const { stdout } = await node("typescript/bin/tsc", [...flags, `typed.${extension}`]);
  // The one mistake is deliberate: it shows that the result's type is known.
  expect(stdout.trim()).toMatch(/^typed\S+: error TS2322: Type 'boolean' is not assignable to type 'string'\.$/);
});
