import type { SecretMask } from "../common/secret-mask.js";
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
  return {
    http: (requests) => http.sendAll(requests, mask),
    async deriveSecret(salt) {
      const secret = deriveSecret(salt);
      mask.add(secret, "DERIVED");
      return secret;
    },
    cacheGet: async (key) => cache.get(id, key),
    cacheSet: async (key, value, seconds) => cache.set(id, key, value, seconds),
    cacheSetLifetime: async (key, seconds) => cache.setLifetime(id, key, seconds),
    cacheRemove: async (key) => cache.remove(id, key),
  };
}
