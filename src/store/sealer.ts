// Encrypts ("seals") and hashes stored values, so that a copy of the database reveals no secret or identity.

import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from "node:crypto";
import { AssayError } from "../common/index.js";

const IV_BYTES = 12;
const TAG_BYTES = 16;

/** Derives the key for one purpose from the root key. Never rename a purpose: stored data depends on its name. */
export function deriveKey(rootKey: Uint8Array, purpose: string): Buffer {
  return Buffer.from(hkdfSync("sha256", rootKey, "assay-vc", purpose, 32));
}

export class Sealer {
  readonly #sealKey: Buffer;
  readonly #hashKey: Buffer;

  constructor(rootKey: Uint8Array) {
    this.#sealKey = deriveKey(rootKey, "store/seal");
    this.#hashKey = deriveKey(rootKey, "store/hash");
  }

  /**
   * Encrypts the value's JSON with AES-256-GCM. `place` is authenticated, so the result cannot be moved to another row.
   */
  seal(place: string, value: unknown): string {
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv("aes-256-gcm", this.#sealKey, iv).setAAD(Buffer.from(place));
    const body = Buffer.concat([cipher.update(JSON.stringify(value)), cipher.final()]);
    return Buffer.concat([iv, cipher.getAuthTag(), body]).toString("base64");
  }

  open<T>(place: string, sealed: string): T {
    try {
      const bytes = Buffer.from(sealed, "base64");
      const cipher = createDecipheriv("aes-256-gcm", this.#sealKey, bytes.subarray(0, IV_BYTES), {
        authTagLength: TAG_BYTES,
      });
      cipher.setAAD(Buffer.from(place)).setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
      return JSON.parse(
        Buffer.concat([cipher.update(bytes.subarray(IV_BYTES + TAG_BYTES)), cipher.final()]).toString(),
      );
    } catch {
      throw new AssayError("internal", `The stored ${place} has been damaged or altered. Restore a backup.`);
    }
  }

  /** A keyed hash, for looking up a row by a value that must not be stored in the clear. */
  hash(...parts: string[]): string {
    return createHmac("sha256", this.#hashKey).update(JSON.stringify(parts)).digest("base64url");
  }
}
