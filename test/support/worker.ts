import { Wallet } from "ethers";
import { afterAll } from "vitest";
import { AssayClient } from "../../src/client/index.js";
import { serve } from "../../src/index.js";
import { newFolder } from "./folders.js";

export const TOKEN = "operator-token-for-tests";

const running = new Set();
afterAll(() => Promise.all([...running].map((worker) => worker.close())));

/** A worker in this process, on a free port, with a client for its operator and one for anyone. */
export async function startWorker(options = {}) {
  const data = options.data ?? newFolder();
  const worker = await serve({ port: 0, data, token: TOKEN, logLevel: "silent", ...options });
  running.add(worker);
  const { url } = worker;
  const close = () => running.delete(worker) && worker.close();
  return { ...worker, close, data, operator: new AssayClient({ url, token: TOKEN }), client: new AssayClient({ url }) };
}

/** An EVM wallet that signs through ethers. */
export function newWallet() {
  const wallet = Wallet.createRandom();
  return {
    identity: `did:litentry:evm:${wallet.address.toLowerCase()}`,
    key: wallet.privateKey,
    signMessage: (text) => wallet.signMessage(text),
  };
}

export const refusal = (promise) =>
  promise.then(
    (value) => ({ code: "none", value }),
    (error) => error,
  );
