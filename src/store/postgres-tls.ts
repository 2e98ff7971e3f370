// Turns `sslmode` and the certificate settings into TLS options, with the meaning that they have in libpq.
// See https://www.postgresql.org/docs/17/libpq-ssl.html. The `uselibpqcompat` option of `pg` is not enough: it has no
// `allow`, no second try, no `sslrootcert=system` and no environment variables.

import { existsSync, readFileSync } from "node:fs";
import { isIP } from "node:net";
import { homedir } from "node:os";
import { join } from "node:path";
import { type ConnectionOptions, checkServerIdentity, type PeerCertificate } from "node:tls";
import type { TlsParameters } from "./postgres-url.js";

/** TLS with these options, or none. */
export type Transport = ConnectionOptions | false;

const MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];
const MODE_LIST = MODES.join(", ");
/** `pg` adds two spellings to libpq's: the mode `no-verify`, and the `ssl` parameter, which is mapped below. */
const isMode = (mode: string): boolean => MODES.includes(mode) || mode === "no-verify";
const MODE_OF_SSL = new Map([
  ["", "disable"],
  ["0", "disable"],
  ["false", "disable"],
  ["no-verify", "no-verify"],
]);

const USUAL_FILES = {
  sslrootcert: "root.crt",
  sslcrl: "root.crl",
  sslcert: "postgresql.crt",
  sslkey: "postgresql.key",
};
/** Where Debian, Red Hat, and Alpine or macOS keep their trusted CA certificates. */
const SYSTEM_ROOTS = ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt", "/etc/ssl/cert.pem"];

function setting(url: TlsParameters, name: keyof TlsParameters): string | undefined {
  return url[name] || process.env[`PG${name.replace("_", "").toUpperCase()}`] || undefined;
}

function usualFolder(): string | undefined {
  if (process.platform === "win32") return process.env.APPDATA && join(process.env.APPDATA, "postgresql");
  try {
    return join(homedir(), ".postgresql");
  } catch {
    // A container's user may have no home.
    return undefined;
  }
}

/** The error leaves out the path, because in a mistyped URL the path may include part of the password. */
function readFile(name: string, path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new Error(`the file for ${name} cannot be read (${(error as NodeJS.ErrnoException).code})`);
  }
}

function fileFor(url: TlsParameters, name: keyof typeof USUAL_FILES, isNeeded = false): Buffer | undefined {
  const named = setting(url, name);
  // A named file must exist if the URL names it or the mode needs it. libpq ignores any missing file, which would let a
  // typo in the URL turn a check off.
  if (named && (url[name] || isNeeded)) return readFile(name, named);
  const folder = usualFolder();
  const path = named ?? (folder && join(folder, USUAL_FILES[name]));
  return path && existsSync(path) ? readFile(name, path) : undefined;
}

function systemRoots(): Buffer | undefined {
  const path = process.env.SSL_CERT_FILE || SYSTEM_ROOTS.find((candidate) => existsSync(candidate));
  return path ? readFile("sslrootcert=system", path) : undefined;
}

function modeOf(url: TlsParameters): string {
  // An unknown mode in a URL is read as the strictest.
  if (url.sslmode) return isMode(url.sslmode) ? url.sslmode : "verify-full";
  if (url.ssl !== undefined) return MODE_OF_SSL.get(url.ssl) ?? "verify-full";
  const { PGSSLMODE } = process.env;
  if (PGSSLMODE && !isMode(PGSSLMODE)) throw new Error(`PGSSLMODE must be one of ${MODE_LIST}`);
  // Naming a certificate shows that TLS is wanted, so the default is not `prefer`, which can silently do without TLS.
  const wantsTls = url.sslrootcert || url.sslcert || url.sslkey || url.sslnegotiation === "direct";
  return PGSSLMODE || (wantsTls || setting(url, "sslrootcert") === "system" ? "verify-full" : "prefer");
}

/**
 * Checks the host as libpq does. Unlike Node, libpq also accepts an IP address that is among the certificate's DNS
 * names, or is its common name when no IP address is listed.
 */
function checkHost(host: string, certificate: PeerCertificate): Error | undefined {
  const names = certificate.subjectaltname?.split(", ") ?? [];
  const isCommonName = certificate.subject?.CN === host && !names.some((name) => name.startsWith("IP Address:"));
  if (isIP(host) && (isCommonName || names.includes(`DNS:${host}`))) return undefined;
  return checkServerIdentity(host, certificate);
}

function serverChecks(url: TlsParameters, mode: string): ConnectionOptions {
  if (mode === "no-verify") return { rejectUnauthorized: false };
  if (setting(url, "sslrootcert") === "system") return { ca: systemRoots(), checkServerIdentity: checkHost };
  // `pg` cannot enforce channel binding, so if that is required, the server's certificate is verified instead.
  const mustVerify =
    mode.startsWith("verify-") || (mode === "require" && setting(url, "channel_binding") === "require");
  const ca = fileFor(url, "sslrootcert", mustVerify);
  if (!ca && !mustVerify) return { rejectUnauthorized: false };
  // Without a CA file, Node's public CAs are used. They issue certificates to anyone, so the host name must match.
  const nameCounts = mode === "verify-full" || !ca;
  return { ca, crl: ca && fileFor(url, "sslcrl"), checkServerIdentity: nameCounts ? checkHost : () => undefined };
}

/** The transports to try, in order. */
export function transportsFor(url: TlsParameters): Transport[] {
  const mode = modeOf(url);
  if (setting(url, "sslrootcert") === "system" && mode !== "verify-full") {
    throw new Error(`sslrootcert=system needs sslmode=verify-full, and not ${mode}`);
  }
  if (mode === "disable") return [false];
  const cert = fileFor(url, "sslcert");
  const key = cert && fileFor(url, "sslkey");
  const tls = { ...serverChecks(url, mode), cert, key, passphrase: url.sslpassword };
  if (setting(url, "sslnegotiation") === "direct") return [tls];
  if (mode === "allow") return [false, tls];
  return mode === "prefer" ? [tls, false] : [tls];
}

/** Returns a hint to add to the error message of a failed connection, if there is one. */
export function adviceOn(url: TlsParameters, { code = "" }: NodeJS.ErrnoException): string | undefined {
  if (url.sslmode && !isMode(url.sslmode)) return `sslmode must be one of ${MODE_LIST}`;
  if (/SELF_SIGNED|UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)/.test(code))
    return "sslrootcert must name the authority that signed the server's certificate";
  return undefined;
}
