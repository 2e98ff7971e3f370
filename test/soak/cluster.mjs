// Two workers on one PostgreSQL, and a provider, all on loopback, each of which can be made to fail.

import { execFile, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { freePort, startPostgres } from "../support/postgres.mjs";

const cli = fileURLToPath(new URL("../../dist/bin/main.js", import.meta.url));

// The true score is 7. Every failure that has a body says 0, so a false credential shows that one was believed.
const faults = [
  (response) => response.writeHead(500).end('{"score":0}'),
  (response) => response.writeHead(429, { "retry-after": "60" }).end('{"score":0}'),
  (response) => response.end("<html>"),
  (response) => response.destroy(),
];

async function startProvider() {
  const provider = { failing: false, failures: 0 };
  const answer = (response) =>
    provider.failing ? faults[provider.failures++ % faults.length](response) : response.end('{"score":7}');
  // Slow enough that a retirement finds runs under way.
  const server = createServer((_, response) => setTimeout(answer, 40, response));
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(provider, { server, host: `127.0.0.1:${server.address().port}` });
}

export async function startCluster() {
  const [postgres, provider] = await Promise.all([startPostgres(), startProvider()]);
  const workers = [await freePort(), await freePort()].map((port) => ({
    port,
    url: `http://127.0.0.1:${port}`,
    crashes: 0,
  }));
  const env = {
    ASSAY_DATABASE_URL: await postgres.newDatabase(),
    ASSAY_ROOT_KEY: randomBytes(32).toString("hex"),
    ASSAY_TOKEN: randomBytes(16).toString("hex"),
    ASSAY_PUBLIC_URL: workers[0].url,
    ASSAY_ALLOW_HOST: provider.host,
    ASSAY_LOG_LEVEL: "silent",
  };

  async function start(worker) {
    worker.child = spawn(process.execPath, [cli, "serve", "--port", worker.port], {
      env,
      stdio: ["ignore", "pipe", "ignore"],
    });
    worker.exited = once(worker.child, "exit").then(([, signal]) => {
      if (signal !== "SIGKILL") worker.crashes++;
    });
    await Promise.race([
      once(worker.child.stdout, "data"),
      worker.exited.then(() => Promise.reject(new Error("A worker did not start."))),
    ]);
  }

  function kill(worker) {
    worker.child.kill("SIGKILL");
    return worker.exited;
  }

  process.on("exit", () => workers.map(({ child }) => child?.kill("SIGKILL")));
  await Promise.all(workers.map(start));
  return {
    workers,
    provider,
    token: env.ASSAY_TOKEN,
    restartWorker: (worker) => kill(worker).then(() => start(worker)),
    async crashDatabase() {
      // PostgreSQL's immediate shutdown: no checkpoint, so it comes back by way of its log.
      postgres.server.process.kill("SIGQUIT");
      await once(postgres.server.process, "exit");
      await sleep(500);
      await postgres.server.start();
    },
    /** Backs up under load, lets `meanwhile` happen, then loses the database and starts again from the backup. */
    async restoreBackup(meanwhile) {
      const folder = mkdtempSync(join(tmpdir(), "assay-soak-"));
      const assay = (command) => promisify(execFile)(process.execPath, [cli, command, join(folder, "backup")], { env });
      await assay("backup");
      await meanwhile();
      await Promise.all(workers.map(kill));
      env.ASSAY_DATABASE_URL = await postgres.newDatabase();
      await sleep(1000);
      await assay("restore");
      rmSync(folder, { recursive: true });
      await Promise.all(workers.map(start));
    },
    async failProvider() {
      provider.failing = true;
      await sleep(1500);
      provider.failing = false;
    },
    async close() {
      await Promise.all(workers.map(kill));
      provider.server.close();
      await postgres.close();
    },
  };
}
