// A run's inputs and everything that its host answered, with secrets masked: enough to run it again, offline.
import { createHash } from "node:crypto";

/** One question to the host, in the order asked. `asked` must match on a replay. */
export interface Entry {
  service: string;
  asked: unknown;
  answer: unknown;
}

/** All that is known before the run. */
export interface TranscriptHead {
  transcript: 1;
  /** Without it, anyone could test guesses at a subject's accounts against the digest. */
  salt: string;
  /** Why it cannot be replayed, if it cannot. */
  unreplayable?: string;
  deployedAt: number;
  timestamp: number;
  subject: string;
  identities: string[];
  params: string;
  secrets: string[];
  tolerateFailures: boolean;
}

export interface Transcript extends TranscriptHead {
  answers: Entry[];
  /** Left out of the digest, since the evidence has its hash. */
  bytecode: string;
}

/** What a run is asked to record. Its answers are only hashed, unless they are to be kept. */
export interface Recording {
  head: TranscriptHead;
  keepsAnswers: boolean;
}

export interface Recorded {
  digest: string;
  /** Each entry as JSON text. */
  answers: string[];
  hasDerivedSecret: boolean;
}

/** Over the JSON in the order that it has, since the order of a reply's keys is something that a contract can see. */
export function digestOf({ bytecode: _, ...transcript }: Transcript): string {
  return `0x${createHash("sha256").update(JSON.stringify(transcript)).digest("hex")}`;
}

/** The transcript's JSON, up to its first answer. */
export function openingOf(head: TranscriptHead): string {
  return `${JSON.stringify(head).slice(0, -1)},"answers":[`;
}

export function transcriptText(head: TranscriptHead, answers: readonly string[], bytecode: string): string {
  return `${openingOf(head)}${answers.join()}],"bytecode":${JSON.stringify(bytecode)}}`;
}
