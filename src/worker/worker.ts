import { type KeyObject, randomBytes } from "node:crypto";
import { fromHex } from "../common/bytes.js";
import { nowSeconds } from "../common/clock.js";
import type { Limits } from "../common/limits.js";
import { checkedToken } from "../common/rpc-reply.js";
import { Engine } from "../engine/engine.js";
import { createNetwork, type Network, type NetworkOptions } from "../net/network.js";
import { deriveKey } from "../store/sealer.js";
import { Store } from "../store/store.js";
import { type Issuer, WORKER_NAME } from "../vc/issuer.js";
import { createIssuer, privateKeyOf } from "./keys.js";
import { Programs } from "./programs.js";
import { databasePath, makeDataDir, rootKeyIn } from "./root-key.js";
import { SchemaThread } from "./schema-thread.js";

export interface WorkerOptions extends NetworkOptions {
  /** The folder of the SQLite store and the root key. */
  data: string;
  /** Where clients and verifiers reach the worker. Credentials name it. */
  publicUrl: string;
  /** 64 hex digits, in place of the key in the data folder. */
  rootKey?: string;
  /** The operator's token. Without it, one is made on first start. */
  token?: string;
  /** For reading the posts that prove an account. */
  providerTokens?: Partial<Record<"twitter" | "discord" | "github", string>>;
  limits?: Partial<Limits>;
  /** Lets requests from this machine go unsigned. */
  dev?: boolean;
}

/** What the use cases work with. */
export interface Worker {
  readonly dev: boolean;
  readonly issuer: Issuer;
  readonly encryptionKey: KeyObject;
  readonly challengeKey: Uint8Array;
  readonly statusKey: Uint8Array;
  readonly networkOptions: NetworkOptions;
  readonly providerTokens: NonNullable<WorkerOptions["providerTokens"]>;
  readonly store: Store;
  readonly engine: Engine;
  readonly programs: Programs;
  readonly network: Network;
  readonly schemas: SchemaThread;
  /** The operator's token, on the one start that made it. */
  readonly newToken?: string;
  close(): Promise<void>;
}

const CLEAN_UP_MS = 60_000;
/** Rows outlive their expiry by this much, so that a worker whose clock is behind still finds a spent nonce. */
const CLEAN_UP_MARGIN_SECONDS = 600;

export async function openWorker(options: WorkerOptions): Promise<Worker> {
  // These two check their options and start nothing, so a bad option leaves the disk untouched.
  const engine = new Engine({ limits: options.limits });
  const network = createNetwork(options);

  if (options.token) checkedToken(options.token);
  // An empty key is refused, since it is a secret that failed to arrive: going on would make a new issuer.
  const rootKey =
    options.rootKey === undefined ? rootKeyIn(options.data) : fromHex(options.rootKey, "The root key", 32);
  makeDataDir(options.data);
  const store = await Store.open(databasePath(options.data), rootKey);
  const token = options.token || `assay_${randomBytes(32).toString("base64url")}`;
  const stored = await store.tokens.setFirst(token, nowSeconds(), Boolean(options.token));

  const cleanUp = setInterval(() => {
    // A failed round is made up for by the next.
    store.deleteExpired(nowSeconds() - CLEAN_UP_MARGIN_SECONDS).catch(() => {});
  }, CLEAN_UP_MS).unref();

  const schemas = new SchemaThread();
  return {
    schemas,
    dev: options.dev ?? false,
    issuer: createIssuer(deriveKey(rootKey, "issuer"), { name: WORKER_NAME, endpoint: options.publicUrl }),
    encryptionKey: privateKeyOf("x25519", deriveKey(rootKey, "encryption")),
    challengeKey: deriveKey(rootKey, "link challenges"),
    statusKey: deriveKey(rootKey, "status indexes"),
    networkOptions: { allowHosts: options.allowHosts, routes: options.routes },
    providerTokens: options.providerTokens ?? {},
    store,
    engine,
    programs: new Programs(engine, store, deriveKey(rootKey, "derived secrets")),
    network,
    newToken: stored && !options.token ? token : undefined,
    async close() {
      clearInterval(cleanUp);
      await Promise.all([engine.close(), network.close(), schemas.close(), store.close()]);
    },
  };
}
