// Starts a real PgBouncer on loopback, in transaction mode and otherwise with its default settings.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { onTestFinished } from "vitest";
import { freePort } from "../support/postgres.mjs";

const program = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"]
  .map((folder) => join(folder, "pgbouncer"))
  .find((path) => existsSync(path));
export const hasPgBouncer = program !== undefined;

/** It refuses to run as root. */
function user() {
  const id = (flag) => Number(execFileSync("id", [flag, "nobody"]));
  return process.getuid?.() === 0 ? { uid: id("-u"), gid: id("-g") } : {};
}

/** Gives the URL of the same database through a pooler, which lasts for the test. */
export async function throughPgBouncer(direct, settings = "") {
  const url = new URL(direct);
  const [folder, port] = [mkdtempSync(join(tmpdir(), "assay-pgbouncer-")), await freePort()];
  const files = {
    users: `"${url.username}" "${url.password}"\n`,
    "pgbouncer.ini": [
      "[databases]",
      `* = host=127.0.0.1 port=${url.port}`,
      "[pgbouncer]",
      "listen_addr = 127.0.0.1",
      `listen_port = ${port}`,
      "unix_socket_dir =",
      "auth_file = users",
      "pool_mode = transaction",
      settings,
    ].join("\n"),
  };
  chmodSync(folder, 0o755);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const child = spawn(program, ["pgbouncer.ini"], { cwd: folder, ...user() });
  const closed = once(child, "close");
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await closed;
    rmSync(folder, { recursive: true });
  });
  let log = "";
  await new Promise((resolve, reject) => {
    child.stderr.on("data", (chunk) => {
      log += chunk;
      if (log.includes("process up")) resolve(undefined);
    });
    closed.then(() => reject(new Error(log)), reject);
  });
  url.port = port;
  return url.href;
}
