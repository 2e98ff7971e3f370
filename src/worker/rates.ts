import ipaddr from "ipaddr.js";
import { LRUCache } from "lru-cache";
import { AssayError } from "../common/errors.js";

export interface RateOptions {
  /** Requests a minute from one client address; 0 for no limit. */
  addressRate?: number;
  /** Credentials and other signed calls a minute for one subject; 0 for no limit. */
  subjectRate?: number;
}

export interface Caller {
  address: string;
  /** From this machine, and not through a proxy or from another site's page. */
  isLocal: boolean;
}

const MINUTE_MS = 60_000;
const defaults = { addressRate: 600, subjectRate: 120 };

/** One IPv6 customer has a whole /64. */
function networkOf(address: string): string {
  const parsed = ipaddr.isValid(address) ? ipaddr.process(address) : undefined;
  return parsed instanceof ipaddr.IPv6 ? parsed.parts.slice(0, 4).join(":") : String(parsed ?? "unknown");
}

/** Anyone can make a wallet and spend an operator's API quota, so both addresses and subjects are counted, by the minute. */
export class Rates {
  // Bounded, since a flood of new addresses must not fill the memory.
  readonly #windows = new LRUCache<string, { endsAt: number; used: number }>({ max: 100_000 });

  constructor(private readonly options: RateOptions) {}

  admitAddress(caller: Caller, cost = 1): void {
    this.#admit("addressRate", caller, () => networkOf(caller.address), cost);
  }

  /** A batch costs its subject, and its address, one for each assertion. */
  admitSubject(did: string, caller: Caller, cost = 1): void {
    if (cost > 1) this.admitAddress(caller, cost - 1);
    this.#admit("subjectRate", caller, () => did, cost);
  }

  #admit(kind: keyof RateOptions, { isLocal }: Caller, who: () => string, cost: number): void {
    // The operator's own machine is limited only by a rate that the operator has set.
    const rate = this.options[kind] ?? (isLocal ? 0 : defaults[kind]);
    if (rate === 0) return;
    const [key, now] = [`${kind} ${who()}`, Date.now()];
    const known = this.#windows.get(key);
    const window = known && known.endsAt > now ? known : { endsAt: now + MINUTE_MS, used: 0 };
    this.#windows.set(key, window);
    if (window.used + cost <= rate) {
      window.used += cost;
      return;
    }
    const retryAfterSeconds = Math.ceil((window.endsAt - now) / 1000);
    const whose = kind === "addressRate" ? "This address" : "This subject";
    const message = `${whose} may make ${rate} requests a minute. Try again in ${retryAfterSeconds} s.`;
    throw new AssayError("rate_limited", message, { retryable: true, details: { retryAfterSeconds } });
  }
}
