import { base58 } from "@scure/base";
import type { Result } from "../../api/methods.js";
import { toHex } from "../../common/bytes.js";
import { AssayError } from "../../common/errors.js";
import { version } from "../../common/package.js";
import { publicJwkOf } from "../../issuing/keys.js";
import type { Worker } from "./worker.js";

export async function info({ issuer, encryptionKey, org, tee, dev }: Worker): Promise<Result<"info">> {
  return {
    id: issuer.did,
    org,
    publicKey: toHex(issuer.publicKey),
    encryptionKey: publicJwkOf(encryptionKey),
    mrenclave: base58.encode(issuer.mrenclave),
    attestation: tee ? "dstack" : "none",
    dev,
    version,
  };
}

export async function attestation(worker: Worker): Promise<Result<"attestation">> {
  const { tee, issuer, encryptionKey } = worker;
  if (!tee) throw new AssayError("attestation_failed", "This worker does not run in a TEE.");
  const keys = { issuer: issuer.publicKey, encryption: Buffer.from(publicJwkOf(encryptionKey).x, "base64url") };
  return tee.attest(keys);
}
