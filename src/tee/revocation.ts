// Checks that the certificate revocation lists in the collateral are signed by Intel and have not expired.

import { verify, X509Certificate } from "node:crypto";
import type { Collateral, Quote } from "@phala/dcap-qvl";
import type { Qvl } from "./lazy.js";

/** The DER bytes of a revocation list, which collateral holds either as hex or as an array of numbers. */
export function derOf(list: string | number[]): Buffer {
  return typeof list === "string" ? Buffer.from(list, "hex") : Buffer.from(list);
}

/** The signed part of a revocation list: the first element of the outer DER sequence (RFC 5280, section 5.1). */
function signedBytes(der: Buffer): Buffer {
  const element = (at: number): { start: number; end: number } => {
    const first = der.readUInt8(at + 1);
    const extra = first < 0x80 ? 0 : first - 0x80;
    const start = at + 2 + extra;
    return { start, end: start + (extra ? der.readUIntBE(at + 2, extra) : first) };
  };
  const { start } = element(0);
  return der.subarray(start, element(start).end);
}

/** The DER UTCTime that `der` starts with (a tag, a length, YYMMDDHHMMSSZ), in milliseconds. */
function utcTime(der: Buffer): number {
  return Date.parse(der.toString("latin1", 2, 15).replace(/^(..)(..)(..)(..)(..)(..)Z$/, "20$1-$2-$3T$4:$5:$6Z"));
}

/**
 * When a revocation list expires, in milliseconds since 1970. Undefined if it is malformed or `issuer` did not sign it.
 */
function goodUntil(qvl: Qvl, list: string | number[], issuer: Buffer | undefined): number | undefined {
  try {
    const der = derOf(list);
    const { tbsCertList, signature } = qvl.utils.CertificateList.decode(der, "der");
    const signed = issuer && verify("sha256", signedBytes(der), new X509Certificate(issuer).publicKey, signature.data);
    return signed ? utcTime(tbsCertList.nextUpdate) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * dcap-qvl 0.3.9 looks certificates up in the revocation lists, but does not verify the lists themselves. Call this on
 * a verified quote, whose certificate chain is then known to be good.
 */
export function checkRevocationLists(qvl: Qvl, quote: Quote, collateral: Collateral, now: number): void {
  const [, pckIssuer] = qvl.utils.extractCerts(Buffer.from(quote.rawCertChain()));
  const issuers = { root_ca_crl: qvl.constants.TRUSTED_ROOT_CA_DER, pck_crl: pckIssuer };
  for (const name of ["root_ca_crl", "pck_crl"] as const) {
    const until = goodUntil(qvl, collateral[name], issuers[name]);
    if (until === undefined) throw new Error(`the revocation list ${name} is not signed by its issuer`);
    if (!(now * 1000 <= until)) throw new Error(`the revocation list ${name} has expired`);
  }
}
