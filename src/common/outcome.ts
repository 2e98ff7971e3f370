// Defines what a contract's run produces: its claim, the claim's clauses, and its log lines.

export const operators = [">", "<", ">=", "<=", "==", "!="] as const;

export interface Comparison {
  src: string;
  op: (typeof operators)[number];
  dst: string;
}

export type Clause = Comparison | { and: Clause[] } | { or: Clause[] };

/** What a contract's `execute` returned. `value` says whether the claim holds. */
export interface Outcome {
  description: string;
  type: string;
  assertions: Clause[];
  schemaUrl: string;
  value: boolean;
}

export const logLevels = ["DEBUG", "INFO", "WARN", "ERROR", "FATAL"] as const;

export interface LogLine {
  /** Milliseconds since 1970, with a fraction. */
  at: number;
  level: (typeof logLevels)[number];
  text: string;
}
