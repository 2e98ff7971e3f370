import type { KeyObject } from "node:crypto";
import { checkedToken } from "../../api/json-rpc.js";
import { DEFAULT_ORG } from "../../api/roles.js";
import { nowSeconds } from "../../common/clock.js";
import type { Limits } from "../../common/limits.js";
import { Engine } from "../../engine/engine.js";
import { createIssuer, privateKeyOf } from "../../issuing/keys.js";
import { createNetwork, type Network, type NetworkOptions } from "../../net/network.js";
import { deriveKey } from "../../store/sealer.js";
import { Store } from "../../store/store.js";
import type { Tee } from "../../tee/dstack.js";
import { type Issuer, WORKER_NAME } from "../../vc/issuer.js";
import { Programs } from "../assertions/programs.js";
import { SchemaThread } from "../assertions/schema-thread.js";
import { StatusLists } from "../credentials/status-lists.js";
import { newSecret } from "../orgs/tokens.js";
import { startCleanUp } from "./clean-up.js";
import { Metrics } from "./metrics.js";
import { type RateOptions, Rates } from "./rates.js";
import { openRoot, type RootOptions } from "./root-key.js";
import { RunQueue } from "./run-queue.js";

export interface WorkerOptions extends NetworkOptions, RateOptions, RootOptions {
  /** Where clients and verifiers reach the worker. Credentials name it. */
  publicUrl: string;
  /** The operator's token. Without it, one is made on first start. */
  token?: string;
  /** For reading the posts that prove an account. */
  providerTokens?: Partial<Record<"twitter" | "discord" | "github", string>>;
  limits?: Partial<Limits>;
  /** Lets requests from this machine go unsigned. */
  dev?: boolean;
}

/** What the use cases work with: the worker, acting as one organisation. */
export interface Worker {
  readonly org: string;
  /** The organisation's own. */
  readonly issuer: Issuer;
  /** The same worker, as an organisation that is known to exist. */
  as(org: string): Worker;

  readonly dev: boolean;
  readonly tee?: Tee;
  readonly encryptionKey: KeyObject;
  readonly challengeKey: Uint8Array;
  readonly statusLists: StatusLists;
  readonly providerTokens: NonNullable<WorkerOptions["providerTokens"]>;
  readonly store: Store;
  readonly engine: Engine;
  readonly programs: Programs;
  readonly network: Network;
  readonly networkOptions: NetworkOptions;
  readonly schemas: SchemaThread;
  readonly queue: RunQueue;
  readonly rates: Rates;
  readonly metrics: Metrics;
  /** The operator's token, on the one start that made it. */
  readonly newToken?: string;
  /** The store is new and the root key is not, so credentials may exist that the store knows nothing of. */
  readonly mayHaveLostStore: boolean;
  close(): Promise<void>;
}

export async function openWorker(options: WorkerOptions): Promise<Worker> {
  // These check their options and start nothing, so a bad option leaves the disk untouched.
  const engine = new Engine({ limits: options.limits });
  const network = createNetwork(options);
  const token = options.token ? checkedToken(options.token) : newSecret();

  const { rootKey, location, tee, isKeyNew } = await openRoot(options);
  const store = await Store.open(location, rootKey);
  await store.orgs.add(DEFAULT_ORG, nowSeconds());
  const isStored = await store.tokens.setFirst(token, nowSeconds(), Boolean(options.token));
  const [schemas, queue] = [new SchemaThread(), new RunQueue(engine.limits)];
  // Other workers make organisations too.
  const findOrgs = async (): Promise<void> => queue.expect(await store.orgs.names());
  await findOrgs();
  const stopCleanUp = startCleanUp(store, findOrgs);

  const shared = {
    dev: options.dev ?? false,
    tee,
    encryptionKey: privateKeyOf("x25519", deriveKey(rootKey, "encryption")),
    challengeKey: deriveKey(rootKey, "link challenges"),
    statusLists: new StatusLists(store.statusLists, deriveKey(rootKey, "status indexes")),
    providerTokens: options.providerTokens ?? {},
    store,
    engine,
    programs: new Programs(engine, store, deriveKey(rootKey, "derived secrets")),
    network,
    networkOptions: { allowHosts: options.allowHosts, routes: options.routes },
    schemas,
    queue,
    rates: new Rates(options),
    metrics: new Metrics(queue, engine.memory),
    mayHaveLostStore: store.isNew && !isKeyNew,
    newToken: isStored && !options.token ? token : undefined,
    async close() {
      stopCleanUp();
      await Promise.all([engine.close(), network.close(), schemas.close(), store.close()]);
    },
  };

  const views = new Map<string, Worker>();
  function as(org: string): Worker {
    const known = views.get(org);
    if (known) return known;
    const [purpose, path] = org === DEFAULT_ORG ? ["issuer", ""] : [`issuer ${org}`, `/orgs/${org}`];
    const issuer = createIssuer(deriveKey(rootKey, purpose), { name: WORKER_NAME, endpoint: options.publicUrl + path });
    const view = { ...shared, org, as, issuer: { ...issuer, mrenclave: tee?.measurement ?? issuer.mrenclave } };
    views.set(org, view);
    return view;
  }
  return as(DEFAULT_ORG);
}
