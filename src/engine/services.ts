import { toHex } from "../common/bytes.js";
import { SecretMask } from "../common/secret-mask.js";
import type { Services } from "../precompiles/host.js";
import type { Cache } from "./cache.js";
import type { HttpBudget } from "./http-budget.js";
import type { Target } from "./program.js";

/** The services that need no other assertion, each kept to one deployment. */
export function localServices(
  { id, deriveSecret }: Pick<Target, "id" | "deriveSecret">,
  mask: SecretMask,
  http: HttpBudget,
  cache: Cache,
): Omit<Services, "runAssertion"> {
  const derived = new SecretMask();
  const holdsDerived = (value: Uint8Array): boolean =>
    derived.foundIn(toHex(value)) || derived.foundIn(Buffer.from(value).toString("latin1"));
  return {
    http: (requests) => http.sendAll(requests, mask),
    async deriveSecret(salt) {
      const secret = deriveSecret(salt);
      for (const each of [mask, derived]) each.add(secret, "DERIVED");
      return secret;
    },
    cacheGet: async (key) => cache.get(id, key),
    async cacheSet(key, value, seconds) {
      if (!holdsDerived(value)) return cache.set(id, key, value, seconds);
      // A later run could read the secret without deriving it, and so would not know to mask it.
      cache.remove(id, key);
      return false;
    },
    cacheSetLifetime: async (key, seconds) => cache.setLifetime(id, key, seconds),
    cacheRemove: async (key) => cache.remove(id, key),
  };
}
