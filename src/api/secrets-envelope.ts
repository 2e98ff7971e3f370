// Encrypts a deployment's secrets for a worker, and decrypts them there.
// The JWE includes the hash of the code that the secrets are for. So someone who intercepts it can neither read the
// secrets nor deploy them with another contract that would reveal them.

import type { JWK, KeyObject } from "jose";
import { AssayError, utf8 } from "../common/index.js";
import { loadDecrypt, loadEncrypt } from "./lazy.js";

const header = { alg: "ECDH-ES", enc: "A256GCM" };

export async function encryptSecrets(secrets: readonly string[], codeHash: string, workerKey: JWK): Promise<string> {
  const { CompactEncrypt } = await loadEncrypt();
  return new CompactEncrypt(utf8(JSON.stringify({ codeHash, secrets })))
    .setProtectedHeader(header)
    .encrypt({ ...workerKey });
}

export async function decryptSecrets(envelope: string, codeHash: string, key: KeyObject): Promise<string[]> {
  const { compactDecrypt } = await loadDecrypt();
  const content = await compactDecrypt(envelope, key, {
    keyManagementAlgorithms: [header.alg],
    contentEncryptionAlgorithms: [header.enc],
  })
    .then(({ plaintext }) => JSON.parse(new TextDecoder().decode(plaintext)))
    .catch(() => undefined);
  const secrets: unknown = content?.secrets;
  if (!Array.isArray(secrets) || !secrets.every((secret) => typeof secret === "string")) {
    throw new AssayError(
      "invalid_input",
      "The secrets are not a list of strings encrypted to this worker's encryptionKey.",
    );
  }
  if (content.codeHash !== codeHash)
    throw new AssayError("invalid_input", "The secrets were encrypted for other code.");
  return secrets;
}
