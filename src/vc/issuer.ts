/** Whoever signs credentials. The private key stays behind `sign`. */
export interface Issuer {
  did: string;
  publicKey: Uint8Array;
  name: string;
  /** The TEE's measurement; without one, a hash of the public key. */
  mrenclave: Uint8Array;
  /** Where the worker is reached. */
  endpoint: string;
  sign(message: Uint8Array): Uint8Array;
}
