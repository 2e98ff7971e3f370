// Reads the current time, and formats and parses RFC 3339 timestamps.

/** Milliseconds since 1970, with a fraction. It never steps back, and threads of one process agree on it. */
export function preciseNow(): number {
  return performance.timeOrigin + performance.now();
}

export function nowSeconds(): number {
  return Math.floor(Date.now() / 1000);
}

/** Formats seconds since 1970 in the form 2024-10-01T00:00:00Z. */
export function isoTime(seconds: number): string {
  return new Date(seconds * 1000).toISOString().replace(".000Z", "Z");
}

/**
 * Parses an RFC 3339 time to seconds since 1970, keeping the fraction. Returns undefined if it is invalid. The day is
 * checked separately because `Date.parse` accepts February 30.
 */
export function parseTime(text: unknown): number | undefined {
  const pattern = /^(\d{4}-\d\d-\d\d)T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/i;
  const day = typeof text === "string" ? pattern.exec(text)?.[1] : undefined;
  const ms = day === undefined ? Number.NaN : Date.parse(text as string);
  return !Number.isNaN(ms) && new Date(`${day}T00:00:00Z`).toISOString().startsWith(`${day}`) ? ms / 1000 : undefined;
}

/** How long a request that Assay's client signs stays valid: enough for a person to read a wallet's prompt. */
export const SIGNATURE_SECONDS = 300;
