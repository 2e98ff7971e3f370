// Supplies the callbacks that the `@openid4vc` libraries need, and makes random codes and QR links for wallets.

import { randomBytes } from "node:crypto";
import type { CallbackContext, Jwk } from "@openid4vc/oauth2";
import { setGlobalConfig } from "@openid4vc/utils";
import { encodeQR } from "qr";
import { type Issuer, keyIdOf, signJws } from "../vc/index.js";
import type { Worker } from "../worker/index.js";

export function issuerJwk(issuer: Issuer): Jwk {
  return { kty: "OKP", crv: "Ed25519", x: Buffer.from(issuer.publicKey).toString("base64url"), kid: keyIdOf(issuer) };
}

function unused(): never {
  throw new Error("It asks for something that is not supported.");
}

/** Callbacks throw unless they are implemented here or in `own`. In particular, the libraries cannot fetch. */
export function callbacksOf({ issuer }: Pick<Worker, "issuer">, own: Partial<CallbackContext> = {}): CallbackContext {
  // This setting affects the whole process, which is safe because the libraries apply it only to a worker's own URLs.
  if (issuer.endpoint.startsWith("http:")) setGlobalConfig({ allowInsecureUrls: true });
  return {
    fetch: unused,
    hash: unused,
    verifyJwt: unused,
    encryptJwe: unused,
    decryptJwe: unused,
    clientAuthentication: unused,
    generateRandom: (length) => randomBytes(length),
    signJwt: (_, { header, payload }) => ({
      jwt: signJws(String(header.typ), payload, issuer),
      signerJwk: issuerJwk(issuer),
    }),
    ...own,
  };
}

/** 128 bits, in hex, which is safe in a URL and as an argument. */
export const unguessable = (): string => randomBytes(16).toString("hex");

/** Pairs a URL with its QR code. The SVG gets a white background, since the code would not scan on a dark page. */
export function linkOf(url: string): { url: string; qr: string } {
  const svg = encodeQR(url, "svg", { border: 4 });
  return { url, qr: svg.replace(">", '><rect width="100%" height="100%" fill="#fff"/>') };
}
