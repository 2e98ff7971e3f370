import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { afterAll } from "vitest";
import { projectRoot } from "./folders.js";

export const cliPath = join(projectRoot, "dist/bin/main.js");

// Neither the developer's own settings nor those of the npm that started the tests reach the child.
const cleanEnv = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(ASSAY_|npm_|NODE_ENV)/.test(name)),
);

/** Runs a program to its end. */
export function exec(program, args, { input = "", env = {}, cwd = undefined } = {}) {
  return new Promise((resolve) => {
    const options = { env: { ...cleanEnv, ...env }, cwd, maxBuffer: 2 ** 26 };
    const child = execFile(program, args, options, (error, stdout, stderr) =>
      resolve({ status: error ? error.code : 0, stdout, stderr }),
    );
    child.stdin.on("error", () => {}).end(input);
  });
}

export const assay = (args, options = {}) => exec(process.execPath, [cliPath, ...args], options);

const children = [];
afterAll(() => children.map((child) => child.kill("SIGKILL")));

/** Starts a command that keeps running, and gathers what it prints. */
export function spawnAssay(args, env = {}) {
  const child = spawn(process.execPath, [cliPath, ...args], { env: { ...cleanEnv, ...env } });
  children.push(child);
  const started = { child, stdout: "", stderr: "", exited: once(child, "close") };
  for (const stream of ["stdout", "stderr"]) child[stream].on("data", (chunk) => (started[stream] += chunk));
  return started;
}

/** `assay serve` as its own process, on a free port. */
export async function spawnWorker(args, env = {}) {
  const started = spawnAssay(["serve", "--port", "0", ...args], env);
  await Promise.race([
    once(started.child.stdout, "data"),
    started.exited.then(() => Promise.reject(new Error(started.stderr))),
  ]);
  return Object.assign(started, { url: started.stdout.trim() });
}
