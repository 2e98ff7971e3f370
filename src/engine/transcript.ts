// A run's inputs and everything that its host answered, with secrets masked: enough to run it again, offline.
import { createHash, randomBytes } from "node:crypto";
import { z } from "zod";
import { fromHex, toHex } from "../common/bytes.js";
import { AssayError } from "../common/errors.js";
import type { HttpRequest, HttpResult } from "../common/http.js";
import type { SecretMask } from "../common/secret-mask.js";
import { readResult, recordedResult, writeRequest, writeResult } from "../net/recording.js";
import type { Services } from "../precompiles/host.js";

/** One question to the host, in the order asked. `asked` must match on a replay. */
const entry = z.strictObject({ service: z.string(), asked: z.unknown(), answer: z.unknown() });

export const transcriptShape = z.strictObject({
  transcript: z.literal(1, "only version 1 of a transcript can be read"),
  /** Without it, anyone could test guesses at a subject's accounts against the digest. */
  salt: z.string(),
  /** Why it cannot be replayed, if it cannot. */
  unreplayable: z.string().optional(),
  deployedAt: z.int().min(0),
  timestamp: z.int().min(0),
  subject: z.string(),
  identities: z.array(z.string()),
  params: z.string(),
  secrets: z.array(z.string()),
  tolerateFailures: z.boolean(),
  answers: z.array(entry),
  /** Left out of the digest, since the evidence has its hash. */
  bytecode: z.string(),
});

export type Transcript = z.infer<typeof transcriptShape>;
type Entry = z.infer<typeof entry>;
type Mask = (text: string) => string;

export const newSalt = (): string => randomBytes(32).toString("hex");

/** Over the JSON in the order that it has, since the order of a reply's keys is something that a contract can see. */
export function digestOf({ bytecode: _, ...transcript }: Transcript): string {
  return `0x${createHash("sha256").update(JSON.stringify(transcript)).digest("hex")}`;
}

const maskedHex = (bytes: Uint8Array, mask: Mask): string =>
  toHex(Buffer.from(mask(Buffer.from(bytes).toString("latin1")), "latin1"));

/** Requests' headers are left out: they are where keys go, the short ones that masking misses included. */
function askedOf(service: string, [first, second]: unknown[], mask: Mask): unknown {
  if (service === "http")
    return (first as HttpRequest[]).map((request) => ({ ...writeRequest(request, mask), headers: undefined }));
  return service === "runAssertion" ? [first, maskedHex(second as Uint8Array, mask)] : null;
}

function writeAnswer(service: string, answer: unknown, mask: Mask): unknown {
  if (service === "http") return (answer as HttpResult[]).map((result) => writeResult(result, mask));
  if (service === "deriveSecret") return null;
  return answer instanceof Uint8Array ? maskedHex(answer, mask) : answer;
}

function readAnswer({ service, answer }: Entry): unknown {
  if (service === "http") return z.array(recordedResult).parse(answer).map(readResult);
  return typeof answer === "string" ? fromHex(answer, "A cached value") : answer;
}

function intercept(services: Services, call: (service: keyof Services, args: unknown[]) => Promise<unknown>): Services {
  const names = Object.keys(services) as (keyof Services)[];
  return Object.fromEntries(
    names.map((name) => [name, (...args: unknown[]) => call(name, args)]),
  ) as unknown as Services;
}

/** Listens to a run. A contract waits for each answer, so the order is certain. */
export class Recorder {
  readonly #heard: (() => Entry)[] = [];

  readonly wrap = (services: Services, secrets: SecretMask): Services =>
    intercept(services, async (service, args) => {
      const answer: unknown = await Reflect.apply(services[service], services, args);
      const mask: Mask = (text) => secrets.mask(text);
      // Written out later, when every secret that the run derives is known.
      this.#heard.push(() => ({
        service,
        asked: askedOf(service, args, mask),
        answer: writeAnswer(service, answer, mask),
      }));
      return answer;
    });

  answers(): Entry[] {
    return this.#heard.map((write) => write());
  }
}

/** Answers a run from a transcript, and from nothing else. */
export class Player {
  readonly #left: Entry[];

  constructor(answers: Entry[]) {
    this.#left = [...answers];
  }

  get isFinished(): boolean {
    return this.#left.length === 0;
  }

  readonly wrap = (services: Services, secrets: SecretMask): Services =>
    intercept(services, async (service, args) => {
      const next = this.#left.shift();
      const asked = askedOf(service, args, (text) => secrets.mask(text));
      if (next?.service === service && JSON.stringify(next.asked) === JSON.stringify(asked)) return readAnswer(next);
      throw new AssayError("replay_failed", "The contract asks its host something that the transcript does not hold.");
    });
}
