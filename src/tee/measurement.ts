// Computes and parses a TEE measurement, the one hash that identifies the system and app that a worker runs.

import { sha256 } from "@noble/hashes/sha2.js";
import { concatBytes } from "@noble/hashes/utils.js";
import type { TDReport10 } from "@phala/dcap-qvl";
import { base58 } from "@scure/base";
import { AssayError, fromHex, quoted, utf8 } from "../common/index.js";
import { attestationFailed } from "./attestation.js";
import { bootEvents } from "./event-log.js";

/**
 * The boot events that go into the measurement. The app id and the key provider decide who else can be given the root
 * key, so they matter as much as the code. The instance id is left out, as it differs between replicas.
 */
const APP_EVENTS = ["app-id", "compose-hash", "key-provider"];

/** One hash of the firmware, the virtual hardware, the OS and the app. docs/operating/tee.md gives the formula. */
export function measurementOf(report: TDReport10, eventLog?: string): Uint8Array {
  const system = concatBytes(report.mrTd, report.rtMr0, report.rtMr1, report.rtMr2);
  if (eventLog === undefined) return sha256(concatBytes(utf8("assay tdx v1"), system, report.rtMr3));

  const events = bootEvents(eventLog, report.rtMr3);
  const app = APP_EVENTS.map((wanted) => {
    const [event, again] = events.filter(({ name }) => name === wanted);
    if (!event || again) throw attestationFailed(`the event log must have exactly one ${wanted} event at boot`);
    return sha256(event.payload);
  });
  return sha256(concatBytes(utf8("assay dstack v1"), system, ...app));
}

/** Reads a measurement as typed: hex, or base58 as in a credential's `mrenclave`. */
export function parseMeasurement(text: string): Uint8Array {
  const typed = text.trim();
  if (/^(0x)?[0-9a-f]{64}$/i.test(typed)) return fromHex(typed, "The measurement");
  const bytes = /^[1-9A-HJ-NP-Za-km-z]{32,44}$/.test(typed) ? base58.decode(typed) : undefined;
  if (bytes?.length === 32) return bytes;
  throw new AssayError("invalid_input", `The measurement ${quoted(text)} is not 32 bytes in hex or base58.`);
}
