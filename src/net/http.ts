/** An outbound HTTP call as plain data, so that it can cross threads and be recorded. */
export interface HttpRequest {
  method: string;
  url: string;
  headers: [name: string, value: string][];
  body: Uint8Array;
}

/** The provider answered, with any status. Header names are in lower case and the body is decompressed. */
export interface HttpReply {
  ok: true;
  status: number;
  headers: [name: string, value: string][];
  body: Uint8Array;
}

export const failureCauses = [
  "invalid_request",
  "blocked",
  "dns",
  "refused",
  "tls",
  "broken",
  "timeout",
  "too_large",
] as const;

export type FailureCause = (typeof failureCauses)[number];

/** No complete answer arrived. */
export interface HttpFailure {
  ok: false;
  cause: FailureCause;
  /** A lower-case phrase such as "the connection was refused". Never holds a path, a query or a header's value. */
  message: string;
  retryable: boolean;
}

export type HttpResult = HttpReply | HttpFailure;

export interface CallBudget {
  /** For one attempt, from connecting to the last byte. */
  timeoutMs: number;
  /** After decompression. */
  maxReplyBytes: number;
  maxHeaders: number;
  /** In `Date.now()` terms. No attempt starts, and no wait ends, after it. */
  deadline: number;
  signal?: AbortSignal;
  /** Told of each part of a reply as it arrives. To stop the call, it aborts `signal`. */
  received?(bytes: number): void;
  /** Hides the caller's secrets, for a transport that shows or compares requests. */
  mask?(text: string): string;
}

/** One call of a run, as it happened. It is not fit to show until `mask` has been over it. */
export interface Exchange {
  at: number;
  ms: number;
  request: HttpRequest;
  result: HttpResult;
  mask(text: string): string;
}

/** Makes one call. The network, mocks and recordings are all transports. Rejects only to end the whole run. */
export type Transport = (request: HttpRequest, budget: CallBudget) => Promise<HttpResult>;

/** Whether a later request may get another answer than this status. */
export function isPassingStatus(status: number): boolean {
  return status === 408 || status === 425 || status === 429 || status >= 500;
}

/** Whether a status is the provider's answer, "there is none" included, and not its failure. */
export function isAnswer(status: number): boolean {
  return (status >= 200 && status < 300) || status === 404 || status === 410;
}
