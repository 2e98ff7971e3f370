// These install the package as its users do. npm runs offline, on the packages that `npm ci` left in its cache.
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { cliPath, exec } from "../support/cli.js";
import { newFolder, projectRoot } from "../support/folders.js";

const SLOW = 420_000;

async function must(cwd, program, ...args) {
  const { status, stdout, stderr } = await exec(program, args, { cwd, env: { npm_config_offline: "true" } });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

// With an address for each package, npm finds it in the cache by its hash and needs no index.
const lock = JSON.parse(readFileSync(join(projectRoot, "package-lock.json"), "utf8"));
const registry = (await must(projectRoot, "npm", "config", "get", "registry")).trim().replace(/\/$/, "");
for (const [path, entry] of Object.entries(lock.packages)) {
  const name = entry.name ?? path.split("node_modules/").at(-1);
  if (path) entry.resolved = `${registry}/${name}/-/${name.split("/").at(-1)}-${entry.version}.tgz`;
}

/** A repository of the working tree, with nothing built or installed. */
async function freshRepository() {
  const folder = newFolder();
  const files = await must(projectRoot, "git", "ls-files", "--cached", "--others", "--exclude-standard");
  for (const file of files.trim().split("\n")) {
    if (existsSync(join(projectRoot, file))) cpSync(join(projectRoot, file), join(folder, file));
  }
  writeFileSync(join(folder, "package-lock.json"), JSON.stringify(lock));
  await must(folder, "git", "init", "-q");
  await must(folder, "git", "add", "-A");
  await must(folder, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-qm", "Test");
  return folder;
}

/** A new project with the package in it. Its lockfile starts as ours, so that npm has no version to look up. */
async function projectWith(spec) {
  const folder = newFolder();
  const packages = Object.entries(lock.packages).filter(([path, { dev }]) => path && !dev);
  writeFileSync(join(folder, "package.json"), "{}");
  writeFileSync(
    join(folder, "package-lock.json"),
    JSON.stringify({ lockfileVersion: 3, packages: Object.fromEntries(packages) }),
  );
  await must(folder, "npm", "install", "--no-audit", spec);
  return folder;
}

async function expectItWorks(folder) {
  const assay = (...args) => must(folder, join(folder, "node_modules/.bin/assay"), ...args);
  writeFileSync(
    join(folder, "vc.json"),
    await assay("run", "A1", "--identity", `0x${"ab".repeat(20)}`, "--identity", "github:name"),
  );
  expect(await assay("verify", "vc.json", "--any-issuer")).toContain("VALID, and its claim is TRUE");
  const imports = 'for (const path of ["", "/client", "/verify"]) await import("assay-vc" + path)';
  await must(folder, process.execPath, "--input-type=module", "-e", imports);
}

test.concurrent("installed from npm pack, it runs and verifies", { timeout: SLOW }, async () => {
  const folder = newFolder();
  const [{ filename }] = Object.values(
    JSON.parse(await must(projectRoot, "npm", "pack", "--json", "--pack-destination", folder)),
  );
  await expectItWorks(await projectWith(join(folder, filename)));
});

test.concurrent("a project from assay init installs and passes its tests", { timeout: SLOW }, async () => {
  const folder = newFolder();
  await must(folder, process.execPath, cliPath, "init", ".");
  const packages = Object.entries(lock.packages).filter(([path]) => path);
  writeFileSync(
    join(folder, "package-lock.json"),
    JSON.stringify({ lockfileVersion: 3, packages: Object.fromEntries(packages) }),
  );
  await must(folder, "npm", "install", "--no-audit");
  expect(await must(folder, "npx", "hardhat", "test")).toContain("4 passing");
});

test.concurrent("installed from a git URL, it runs and verifies", { timeout: SLOW }, async () => {
  await expectItWorks(await projectWith(`git+${pathToFileURL(await freshRepository())}`));
});
