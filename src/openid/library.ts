// Joins the `@openid4vc` libraries to a worker.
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

/** Whatever is not given fails. Above all, the libraries never fetch. */
export function callbacksOf({ issuer }: Pick<Worker, "issuer">, own: Partial<CallbackContext> = {}): CallbackContext {
  // The setting is the whole process's, and the only URLs that it judges are a worker's own.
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

/** The SVG has a background of its own, since a code does not scan on a dark page. */
export function linkOf(url: string): { url: string; qr: string } {
  const svg = encodeQR(url, "svg", { border: 4 });
  return { url, qr: svg.replace(">", '><rect width="100%" height="100%" fill="#fff"/>') };
}
