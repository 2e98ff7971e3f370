import { equalBytes } from "@noble/curves/utils.js";
import { sha384 } from "@noble/hashes/sha2.js";
import { concatBytes } from "@noble/hashes/utils.js";
import { z } from "zod";
import { fromHex, utf8 } from "../common/bytes.js";
import { messageOf } from "../common/errors.js";
import { parseJsonInput } from "../common/json.js";
import { validate } from "../common/validate.js";
import { attestationFailed } from "./attestation.js";

interface BootEvent {
  name: string;
  payload: Uint8Array;
}

/** dstack's event type, 0x08000001, in little-endian order. */
const RUNTIME_EVENT = Uint8Array.of(1, 0, 0, 8);
const END_OF_BOOT = "system-ready";

// An entry's own `digest` is not read: it would replay just as well beside a false name and payload.
const logShape = z.array(z.object({ imr: z.number(), event: z.string(), event_payload: z.string() })).max(4096);

function runtimeEvents(eventLog: string): BootEvent[] {
  try {
    return validate(logShape, parseJsonInput(eventLog, "the event log"), "the event log")
      .filter(({ imr }) => imr === 3)
      .map(({ event, event_payload }) => ({ name: event, payload: fromHex(event_payload, "an event's payload") }));
  } catch (error) {
    throw attestationFailed(messageOf(error));
  }
}

/** What the OS recorded in RTMR3 before the app started. Throws unless the whole log replays to `rtmr3`. */
export function bootEvents(eventLog: string, rtmr3: Uint8Array): BootEvent[] {
  const events = runtimeEvents(eventLog);
  let register: Uint8Array = new Uint8Array(48);
  for (const { name, payload } of events) {
    register = sha384(concatBytes(register, sha384(concatBytes(RUNTIME_EVENT, utf8(`:${name}:`), payload))));
  }
  if (!equalBytes(register, rtmr3)) throw attestationFailed("the event log does not replay to the quote's RTMR3");

  // Once it runs, an app can add events of any name.
  const end = events.findIndex(({ name }) => name === END_OF_BOOT);
  if (end < 0) throw attestationFailed(`the event log has no ${END_OF_BOOT} event`);
  const boot = events.slice(0, end);
  // A colon parts name from payload in the digest, so moving it would hide an event and still replay.
  if (boot.some(({ name }) => name.includes(":"))) throw attestationFailed("a boot event has a colon in its name");
  return boot;
}
