// Refuses outbound requests to private, loopback or other non-public addresses unless the operator allowed them.

import { isIP, isIPv6 } from "node:net";
import ipaddr from "ipaddr.js";
import { AssayError, quoted } from "../common/index.js";
import { CallFailure, lookupFailure } from "./failure.js";

/** Looks up all the IP addresses of a host name. */
export type Resolver = (name: string) => Promise<string[]>;

/** A host, normalised by `hostOf`. If there is no port, every port is allowed. */
interface AllowedHost {
  host: string;
  port?: number;
}

// The only IPv6 block given out for the internet. ipaddr.js calls the unassigned rest "unicast" too.
const GLOBAL_UNICAST = ipaddr.IPv6.parseCIDR("2000::/3");

/** Addresses that wrap an IPv4 address (mapped, NAT64, 6to4, Teredo) are not public, whatever they wrap. */
export function isPublicAddress(text: string): boolean {
  if (!isIP(text) || !ipaddr.isValid(text)) return false;
  const address = ipaddr.parse(text);
  return address.range() === "unicast" && (address instanceof ipaddr.IPv4 || address.match(GLOBAL_UNICAST));
}

/** URL parsing has already turned decimal, octal, hex and short IPv4 into the dotted form. */
function hostOf(url: URL): string {
  return url.hostname.replace(/\.$/, "");
}

function portOf(url: URL): number {
  return Number(url.port || (url.protocol === "https:" ? 443 : 80));
}

function canonicalHost(text: string): string | undefined {
  const url = URL.parse(`http://${isIPv6(text) ? `[${text}]` : text}`);
  return url ? hostOf(url) : undefined;
}

export function parseAllowedHost(text: string): AllowedHost {
  const parts = isIPv6(text) ? [text, text] : /^(\[[^\]]+\]|[\p{L}\p{N}_.-]+)(?::(\d+))?$/u.exec(text);
  const host = parts?.[1] && canonicalHost(parts[1]);
  const port = parts?.[2] === undefined ? undefined : Number(parts[2]);
  if (!host || (port !== undefined && (port < 1 || port > 65535))) {
    // A URL given here by mistake may contain an API key, so the error does not quote it.
    const given = /[/@?]/.test(text) ? "a URL or a range" : quoted(text);
    throw new AssayError(
      "invalid_input",
      `--allow-host takes host[:port], such as localhost, 10.0.0.5:8545 or [::1]:8545, not ${given}.`,
    );
  }
  return { host, port };
}

/** The addresses that `url` stands for: its IP literal, or whatever its name resolves to. */
export async function addressesOf(url: URL, resolve: Resolver): Promise<string[]> {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  if (isIP(host)) return [host];
  const addresses = await resolve(host).catch((error: unknown) => {
    throw lookupFailure(error);
  });
  if (addresses.length === 0) throw new CallFailure("dns", "the host name has no address");
  return addresses;
}

/** Throws `blocked` unless the operator allowed the host of `url`, or each of its addresses is public or allowed. */
export function checkAddresses(url: URL, addresses: string[], allowed: AllowedHost[]): void {
  const port = portOf(url);
  const isAllowed = (host: string | undefined): boolean =>
    allowed.some((entry) => entry.host === host && (entry.port ?? port) === port);
  if (isAllowed(hostOf(url))) return;
  if (addresses.every((address) => isPublicAddress(address) || isAllowed(canonicalHost(address)))) return;
  throw new CallFailure("blocked", `the address is not public (--allow-host ${hostOf(url)}:${port} lifts the block)`);
}
