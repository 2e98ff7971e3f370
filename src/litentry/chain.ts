// Imitates a Substrate chain of one block, whose registry of workers lists only this worker.
// Litentry's SDK reads that registry to find a worker and to decide whom to trust.

import { blake2b } from "@noble/hashes/blake2.js";
import { hex } from "@scure/base";
import { Option, Struct, str, u8, u64, Vector } from "scale-ts";
import { rpcCodes, rpcFailure } from "../api/index.js";
import { AssayError, quoted, toHex, utf8 } from "../common/index.js";
import type { Worker } from "../worker/index.js";
import { metadata } from "./metadata.js";
import { fixed } from "./scale.js";
import type { Shielding } from "./shielding.js";
import { hashOf } from "./signing.js";
import type { Protocol } from "./socket.js";

/** The twox128 hashes of the pallet's name and its maps' names. A storage key begins with two of them. */
const twox = {
  Teebag: "502b02a7d36ff0a682afc41baceb2fc6",
  EnclaveIdentifier: "51e7525b345d0d7621f48dea1ecd9942",
  EnclaveRegistry: "bad081a42290af3e6f613935914d894a",
};

// Indices of variants in metadata.ts.
const IDENTITY_WORKER = 0;
const OFF_CHAIN_WORKER = 0;
const DEBUG_BUILD = 1;
const NO_ATTESTATION = 0;

const Enclave = Struct({
  type: u8,
  mode: u8,
  mrenclave: fixed(32),
  lastSeenMs: u64,
  url: str,
  shieldingKey: Option(str),
  vcKey: Option(fixed(32)),
  build: u8,
  attestation: u8,
});

const runtimeVersion = {
  specName: "assay",
  implName: "assay",
  authoringVersion: 0,
  specVersion: 1,
  implVersion: 0,
  apis: [],
  transactionVersion: 0,
  stateVersion: 0,
};

function storageKey(map: keyof typeof twox, key: Uint8Array): string {
  return `0x${twox.Teebag}${twox[map]}${hex.encode(blake2b(key, { dkLen: 16 }))}${hex.encode(key)}`;
}

function keyParam(param: unknown): string {
  if (typeof param !== "string") throw new AssayError("invalid_input", "A storage key is a string of hex.");
  return param.toLowerCase();
}

export function chainProtocol({ issuer }: Pick<Worker, "issuer">, shielding: Shielding, url: string): Protocol {
  const { publicKey, mrenclave } = issuer;
  const genesis = toHex(hashOf(utf8("genesis"), mrenclave));
  const head = toHex(hashOf(utf8("head"), mrenclave));
  const noRoot = toHex(new Uint8Array(32));

  const record = async (): Promise<Uint8Array> =>
    Enclave.enc({
      type: IDENTITY_WORKER,
      mode: OFF_CHAIN_WORKER,
      mrenclave,
      lastSeenMs: BigInt(Date.now()),
      url,
      shieldingKey: await shielding.publicKey(),
      vcKey: publicKey,
      build: DEBUG_BUILD,
      attestation: NO_ATTESTATION,
    });
  const storage = new Map([
    [storageKey("EnclaveIdentifier", u8.enc(IDENTITY_WORKER)), async () => Vector(fixed(32)).enc([publicKey])],
    [storageKey("EnclaveRegistry", publicKey), record],
  ]);
  const read = async (key: unknown): Promise<string | null> => {
    const value = await storage.get(keyParam(key))?.();
    return value ? toHex(value) : null;
  };

  const methods: Record<string, (params: unknown[]) => unknown> = {
    chain_getBlockHash: ([number]) => (Number(number ?? 1) === 0 ? genesis : head),
    chain_getHeader: () => ({
      parentHash: genesis,
      number: "0x1",
      stateRoot: noRoot,
      extrinsicsRoot: noRoot,
      digest: { logs: [] },
    }),
    rpc_methods: () => ({ methods: Object.keys(methods) }),
    state_getKeysPaged: ([prefix, count, start]) =>
      [...storage.keys()]
        .filter((key) => key.startsWith(keyParam(prefix ?? "")) && key > keyParam(start ?? ""))
        .sort()
        .slice(0, Number(count)),
    state_getMetadata: () => toHex(metadata),
    state_getRuntimeVersion: () => runtimeVersion,
    state_getStorage: ([key]) => read(key),
    async state_queryStorageAt([keys]) {
      if (!Array.isArray(keys)) throw new AssayError("invalid_input", "The storage keys are a list.");
      // Repeated keys are dropped, or a short request could ask for a long reply.
      const changes = await Promise.all([...new Set(keys.map(keyParam))].map(async (key) => [key, await read(key)]));
      return [{ block: head, changes }];
    },
    // The version never changes, so the subscription stays silent.
    state_subscribeRuntimeVersion: () => "runtime",
    state_unsubscribeRuntimeVersion: () => true,
    system_chain: () => "Assay",
    // polkadot.js calls this to keep its socket from going idle.
    system_health: () => ({ peers: 0, isSyncing: false, shouldHavePeers: false }),
    system_properties: () => ({}),
  };

  return {
    async answer({ id, method, params }) {
      const run = Object.hasOwn(methods, method) ? methods[method] : undefined;
      if (!run) throw new AssayError("not_found", `There is no method ${quoted(method)}. rpc_methods lists them.`);
      return { jsonrpc: "2.0", id, result: await run(params) };
    },
    refuse: ({ id }, error) => [rpcFailure(id, error, error.code === "not_found" ? rpcCodes.method : undefined)],
  };
}
