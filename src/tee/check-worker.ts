// Checks that a worker's id and public keys, as its `info` gives them, are the ones that its TEE quote binds.

import { z } from "zod";
import { AssayError, fromHex } from "../common/index.js";
import { didKeyOf } from "../identity/index.js";
import type { NetworkOptions } from "../net/index.js";
import { type Attestation, checkAttestation } from "./check.js";

export interface TeeOptions extends NetworkOptions {
  requireTee: string;
  /** Intel's collateral (certificates, revocation lists and TCB info). If it is absent, it is fetched from Intel. */
  collateral?: object;
  now?: Date;
}

const infoShape = z.object({
  id: z.string(),
  publicKey: z.string().regex(/^0x[0-9a-f]{64}$/),
  encryptionKey: z.object({ x: z.string() }),
});

export async function checkWorker(
  info: object,
  attestation: object,
  { requireTee, collateral, now, allowHosts, routes }: TeeOptions,
): Promise<void> {
  const { data } = infoShape.safeParse(info);
  const issuer = data && fromHex(data.publicKey, "The worker's key");
  // Verifiers trust a worker by its id, so the id must match the attested key. Otherwise a worker could pair its own id
  // with a genuine worker's key and quote.
  if (!data || !issuer || didKeyOf(issuer) !== data.id)
    throw new AssayError("attestation_failed", "The worker's id is not that of its key.");
  await checkAttestation(attestation as Attestation, {
    measurement: requireTee,
    keys: { issuer, encryption: Buffer.from(data.encryptionKey.x, "base64url") },
    now: now && now.getTime() / 1000,
    collateral,
    network: { allowHosts, routes },
  });
}
