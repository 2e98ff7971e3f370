// Fetches and validates Intel's collateral: the certificates, revocation lists and TCB info that verify a quote.

import { X509Certificate } from "node:crypto";
import { bytesToHex } from "@noble/hashes/utils.js";
import type { Collateral, Quote } from "@phala/dcap-qvl";
import { z } from "zod";
import { decodeText, defaultLimits, messageOf, validate } from "../common/index.js";
import type { HttpReply } from "../net/index.js";
import { createNetwork, type Network, type NetworkOptions } from "../net/index.js";
import { attestationFailed } from "./attestation.js";
import { loadQvl } from "./lazy.js";

const PCS = "https://api.trustedservices.intel.com";
const ROOT_CRL = "https://certificates.trustedservices.intel.com/IntelSGXRootCA.der";

const isByte = (value: number): boolean => Number.isInteger(value) && value >= 0 && value <= 255;
// Not `z.array`, which would build an error for every wrong element.
const byteList = z.custom<number[]>((value) => Array.isArray(value) && value.every(isByte));
const bytes = z.union([z.string().regex(/^[0-9a-f]*$/i), byteList]);
const collateralShape = z.object({
  pck_crl_issuer_chain: z.string(),
  root_ca_crl: bytes,
  pck_crl: bytes,
  tcb_info_issuer_chain: z.string(),
  tcb_info: z.string(),
  tcb_info_signature: bytes,
  qe_identity_issuer_chain: z.string(),
  qe_identity: z.string(),
  qe_identity_signature: bytes,
});

export function readCollateral(given: unknown): Collateral {
  return validate(collateralShape, given, "The collateral");
}

async function get(network: Network, url: string): Promise<HttpReply> {
  const reply = await network.send(
    { method: "GET", url, headers: [], body: new Uint8Array() },
    {
      timeoutMs: defaultLimits.httpMs,
      maxReplyBytes: defaultLimits.replyBytes,
      maxHeaders: defaultLimits.httpHeaders,
      deadline: Date.now() + defaultLimits.httpMs,
    },
  );
  if (reply.ok && reply.status === 200) return reply;
  throw new Error(`${url}: ${reply.ok ? `it answered with status ${reply.status}` : reply.message}`);
}

function issuerChain(reply: HttpReply, header: string): string {
  // Caching services prefix some header names with "sgx-" where Intel does not, so both spellings are accepted.
  const found = reply.headers.find(([name]) => name === header || name === `sgx-${header}`);
  if (!found) throw new Error(`a reply lacks the header ${header}`);
  return decodeURIComponent(found[1]);
}

/** Intel signs the compact JSON of one member of the reply. */
function signedPart(reply: HttpReply, member: string): { text: string; signature: unknown } {
  const body = JSON.parse(decodeText(reply.body, "A reply"));
  return { text: JSON.stringify(body[member]), signature: body.signature };
}

/**
 * Fetches the collateral for the platform that made `quote`. dcap-qvl's own fetching would bypass the address guard.
 */
export async function fetchCollateral(quote: Quote, options: NetworkOptions): Promise<Collateral> {
  const { intel } = await loadQvl();
  let fmspc: string;
  let ca: string;
  try {
    fmspc = bytesToHex(intel.getFmspc(quote)).toUpperCase();
    // Not `intel.getCa`, which answers "processor" for every quote.
    ca = new X509Certificate(quote.rawCertChain()).issuer.includes("Platform CA") ? "platform" : "processor";
  } catch {
    throw attestationFailed("the quote carries no certificate from Intel");
  }

  const network = createNetwork(options);
  try {
    const [rootCrl, pckCrl, tcbReply, qeReply] = await Promise.all([
      get(network, ROOT_CRL),
      get(network, `${PCS}/sgx/certification/v4/pckcrl?ca=${ca}&encoding=der`),
      get(network, `${PCS}/tdx/certification/v4/tcb?fmspc=${fmspc}`),
      get(network, `${PCS}/tdx/certification/v4/qe/identity`),
    ]);
    const tcb = signedPart(tcbReply, "tcbInfo");
    const qe = signedPart(qeReply, "enclaveIdentity");
    return readCollateral({
      root_ca_crl: bytesToHex(rootCrl.body),
      pck_crl: bytesToHex(pckCrl.body),
      pck_crl_issuer_chain: issuerChain(pckCrl, "pck-crl-issuer-chain"),
      tcb_info: tcb.text,
      tcb_info_signature: tcb.signature,
      tcb_info_issuer_chain: issuerChain(tcbReply, "tcb-info-issuer-chain"),
      qe_identity: qe.text,
      qe_identity_signature: qe.signature,
      qe_identity_issuer_chain: issuerChain(qeReply, "enclave-identity-issuer-chain"),
    });
  } catch (error) {
    throw attestationFailed(
      `Intel's collateral cannot be fetched (${messageOf(error)}). Try again, or give it as a file`,
    );
  } finally {
    await network.close();
  }
}
