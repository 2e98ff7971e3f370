import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from "node:crypto";
import { AssayError } from "../common/index.js";

const IV_BYTES = 12;
const TAG_BYTES = 16;

/** Every key comes from the root key, one for each purpose. A purpose's name is part of the stored format. */
export function deriveKey(rootKey: Uint8Array, purpose: string): Buffer {
  return Buffer.from(hkdfSync("sha256", rootKey, "assay-vc", purpose, 32));
}

/** Keeps a copy of the database from showing a secret or an identity. */
export class Sealer {
  readonly #sealKey: Buffer;
  readonly #hashKey: Buffer;

  constructor(rootKey: Uint8Array) {
    this.#sealKey = deriveKey(rootKey, "store/seal");
    this.#hashKey = deriveKey(rootKey, "store/hash");
  }

  /** AES-256-GCM over the value's JSON. `place` is bound in, so that a sealed value opens in no other row. */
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

  /** Finds a row by a value that the row must not show. */
  hash(...parts: string[]): string {
    return createHmac("sha256", this.#hashKey).update(JSON.stringify(parts)).digest("base64url");
  }
}
