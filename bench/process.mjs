// Starts a worker in a child process on loopback, and sends it signed requests for the benchmarks.

import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { AssayClient, walletFromKey } from "assay-vc/client";
import { Pool } from "undici";
import { timed } from "./measure.mjs";

export const cli = fileURLToPath(new URL("../dist/bin/main.js", import.meta.url));

const scratch = mkdtempSync(join(tmpdir(), "assay-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
export const newFolder = () => mkdtempSync(join(scratch, "run"));

const wallets = Array.from({ length: 50 }, () => walletFromKey(randomBytes(32).toString("hex")));

/** Starts a worker on a free port, with default settings apart from `flags`. Its log is written, but discarded. */
export async function startWorker({ data = newFolder(), flags = [], program = [cli] } = {}) {
  const token = "bench";
  const child = spawn(process.execPath, [...program, "serve", "--port", "0", "--data", data, ...flags], {
    env: { ASSAY_TOKEN: token },
    stdio: ["ignore", "pipe", "ignore"],
  });
  const url = String(await once(child.stdout, "data")).trim();
  const client = new AssayClient({ url, token });
  const pool = new Pool(url);
  return {
    pid: child.pid,
    data,
    deploy: async ({ name, bytecode }) => (await client.deploy({ name, bytecode })).id,
    /** Signs `count` request bodies in advance, so that signing does not compete with the worker for the CPU. */
    async sign(count, wanted, options) {
      const info = await client.info();
      const signer = Object.assign(new AssayClient({ url }), {
        info: async () => info,
        call: async (method, params) => JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
      });
      const bodies = [];
      for (let index = 0; index < count; index++)
        bodies.push(await signer.requestVcs(wallets[index % wallets.length], [wanted], options));
      return bodies;
    },
    /** Sends the bodies, `atOnce` at a time. Every one must give a credential. */
    async drive(bodies, atOnce) {
      const [queue, latencies] = [[...bodies], []];
      async function send(body) {
        const reply = await (await pool.request({ path: "/rpc", method: "POST", body })).body.json();
        if (!reply.result?.[0].credential) throw new Error(JSON.stringify(reply));
      }
      async function lane() {
        while (queue.length > 0) latencies.push(await timed(() => send(queue.pop())));
      }
      const ms = await timed(() => Promise.all(Array.from({ length: atOnce }, lane)));
      return { latencies, perSecond: (bodies.length / ms) * 1000 };
    },
    async close() {
      await pool.close();
      child.kill();
      await once(child, "exit");
    },
  };
}
