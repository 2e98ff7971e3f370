// Defines the `Cache` precompiles, with which a contract keeps values from one run to the next.

import { define, NOTHING } from "./define.js";
import type { Host } from "./host.js";

/** Forbids caching after a provider fails: the value may be a stand-in zero, which a later run would sign. */
const mayCache = (host: Host): boolean => !host.inDoubt && !host.unseen.first;

export const cachePrecompiles = [
  define<[Uint8Array]>({
    address: 1250,
    name: "Cache.get",
    input: "bytes",
    output: "bytes",
    run: async ([key], host) => (await host.services.cacheGet(key)) ?? NOTHING,
  }),
  define<[Uint8Array, Uint8Array, bigint]>({
    address: 1251,
    name: "Cache.set",
    input: "bytes,bytes,uint256",
    output: "bool",
    run: ([key, value, seconds], host) => mayCache(host) && host.services.cacheSet(key, value, Number(seconds)),
  }),
  define<[Uint8Array, bigint]>({
    address: 1252,
    name: "Cache.setLifetime",
    input: "bytes,uint256",
    output: "bool",
    run: ([key, seconds], host) => mayCache(host) && host.services.cacheSetLifetime(key, Number(seconds)),
  }),
  define<[Uint8Array]>({
    address: 1253,
    name: "Cache.remove",
    input: "bytes",
    output: "bool",
    run: ([key], host) => host.services.cacheRemove(key),
  }),
];
