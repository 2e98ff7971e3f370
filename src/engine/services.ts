import { hash } from "node:crypto";
import { SecretMask } from "../common/index.js";
import type { Services } from "../precompiles/index.js";
import type { Cache } from "./cache.js";
import type { HttpBudget } from "./http-budget.js";
import type { Target } from "./program.js";

/** The services that need no other assertion, each kept to one deployment. */
export function localServices(
  { id, secrets, deriveSecret }: Pick<Target, "id" | "secrets" | "deriveSecret">,
  mask: SecretMask,
  http: HttpBudget,
  cache: Cache,
): Omit<Services, "runAssertion"> {
  // Secrets choose the providers, so what was cached under other secrets is out of sight, on every worker.
  let shelfName: string | undefined;
  const shelf = (): string => {
    shelfName ??= hash("sha256", JSON.stringify([id, secrets]));
    return shelfName;
  };
  let derived: SecretMask | undefined;
  const holdsDerived = (value: Uint8Array): boolean =>
    (["hex", "latin1"] as const).some((encoding) => derived?.foundIn(Buffer.from(value).toString(encoding)));
  return {
    http: (requests) => http.sendAll(requests, mask),
    async deriveSecret(salt) {
      const secret = deriveSecret(salt);
      derived ??= new SecretMask();
      for (const each of [mask, derived]) each.add(secret, "DERIVED");
      return secret;
    },
    cacheGet: async (key) => cache.get(shelf(), key),
    async cacheSet(key, value, seconds) {
      if (!holdsDerived(value)) return cache.set(shelf(), key, value, seconds);
      // A later run could read the secret without deriving it, and so would not know to mask it.
      cache.remove(shelf(), key);
      return false;
    },
    cacheSetLifetime: async (key, seconds) => cache.setLifetime(shelf(), key, seconds),
    cacheRemove: async (key) => cache.remove(shelf(), key),
  };
}
