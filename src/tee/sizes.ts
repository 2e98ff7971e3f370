// Refuses oversized quotes and collateral before verification, since dcap-qvl 0.3.9 takes quadratic time on them.

import type { Collateral, Quote } from "@phala/dcap-qvl";
import { attestationFailed } from "./attestation.js";
import type { Qvl } from "./lazy.js";
import { derOf } from "./revocation.js";

/** dcap-qvl decodes a whole chain again for each certificate in it. Intel's chains are under 4 kB. */
const MAX_CHAIN_BYTES = 16_384;
/** dcap-qvl converts every serial number to decimal. The bound is from RFC 5280, section 4.1.2.2. */
const MAX_SERIAL_BYTES = 20;

function checkChain(chain: { length: number }, name: string): void {
  if (chain.length > MAX_CHAIN_BYTES) throw attestationFailed(`${name} is longer than ${MAX_CHAIN_BYTES} bytes`);
}

export function checkQuoteSize(quote: Quote): void {
  checkChain(quote.authData.intoV3().certificationData.body, "the quote's certificate chain");
}

function revokedIn(qvl: Qvl, list: string | number[]): { userCertificate: { byteLength(): number } }[] {
  try {
    return qvl.utils.CertificateList.decode(derOf(list), "der").tbsCertList.revokedCertificates ?? [];
  } catch {
    // dcap-qvl skips a list that cannot be decoded, and `checkRevocationLists` then refuses it.
    return [];
  }
}

export function checkCollateralSize(qvl: Qvl, collateral: Collateral): void {
  for (const name of ["tcb_info_issuer_chain", "qe_identity_issuer_chain"] as const) checkChain(collateral[name], name);
  for (const name of ["root_ca_crl", "pck_crl"] as const) {
    if (revokedIn(qvl, collateral[name]).some(({ userCertificate }) => userCertificate.byteLength() > MAX_SERIAL_BYTES))
      throw attestationFailed(`the revocation list ${name} has a serial number of over ${MAX_SERIAL_BYTES} bytes`);
  }
}
