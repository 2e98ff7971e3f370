// Checks dstack's event log against a quote's RTMR3 register, and returns the events recorded during boot.

import { equalBytes } from "@noble/curves/utils.js";
import { sha384 } from "@noble/hashes/sha2.js";
import { bytesToHex, concatBytes } from "@noble/hashes/utils.js";
import { z } from "zod";
import { fromHex, messageOf, parseJsonInput, utf8, validate } from "../common/index.js";
import { attestationFailed } from "./attestation.js";

interface BootEvent {
  name: string;
  payload: Uint8Array;
  /** Which format the event is hashed in. One log may mix both versions. */
  version: 1 | 2;
}

/** dstack's event type, and its bytes in little-endian order. */
const RUNTIME_EVENT = 0x08000001;
const RUNTIME_EVENT_BYTES = Uint8Array.of(1, 0, 0, 8);
const END_OF_BOOT = "system-ready";

// An entry's `digest` and `preimage` are ignored, and the digest is recomputed. Otherwise a log could pair genuine
// digests with a false name and payload.
const entryShape = z.object({
  imr: z.number(),
  event: z.string(),
  event_payload: z.string(),
  version: z.literal([1, 2], "only versions 1 and 2 are known").default(1),
});
// The length is checked first, or zod would build errors for every entry of an overlong log.
const logShape = z.array(z.unknown()).max(4096).pipe(z.array(entryShape));

/** The bytes that are hashed for an event, as dstack defines them in `cc-eventlog/src/runtime_events.rs`. */
function preimageOf({ name, payload, version }: BootEvent): Uint8Array {
  if (version === 1) return concatBytes(RUNTIME_EVENT_BYTES, utf8(`:${name}:`), payload);
  // With its keys in this order, this is the canonical JSON of RFC 8785.
  return utf8(JSON.stringify({ name, payload: bytesToHex(payload), type: RUNTIME_EVENT }));
}

function runtimeEvents(eventLog: string): BootEvent[] {
  try {
    return validate(logShape, parseJsonInput(eventLog, "the event log"), "the event log")
      .filter(({ imr }) => imr === 3)
      .map(({ event, event_payload, version }) => ({
        name: event,
        payload: fromHex(event_payload, "an event's payload"),
        version,
      }));
  } catch (error) {
    throw attestationFailed(messageOf(error));
  }
}

/** What the OS recorded in RTMR3 before the app started. Throws unless the whole log replays to `rtmr3`. */
export function bootEvents(eventLog: string, rtmr3: Uint8Array): BootEvent[] {
  const events = runtimeEvents(eventLog);
  let register: Uint8Array = new Uint8Array(48);
  for (const event of events) register = sha384(concatBytes(register, sha384(preimageOf(event))));
  if (!equalBytes(register, rtmr3)) throw attestationFailed("the event log does not replay to the quote's RTMR3");

  // Events after the end of boot are ignored, because a running app can add events of any name.
  const end = events.findIndex(({ name }) => name === END_OF_BOOT);
  if (end < 0) throw attestationFailed(`the event log has no ${END_OF_BOOT} event`);
  const boot = events.slice(0, end);
  // Version 1 hashes `:name:payload`. Moving part of a payload into the name would keep the hash but hide the event.
  if (boot.some(({ name, version }) => version === 1 && name.includes(":")))
    throw attestationFailed("a boot event has a colon in its name");
  return boot;
}
