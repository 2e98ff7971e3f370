// Merges a run's HTTP calls and log lines into one list in time order, with secrets masked.

import type { LogLine } from "../common/index.js";
import type { Exchange } from "../net/index.js";

export type Moment = Omit<LogLine, "level"> & { level: LogLine["level"] | "HTTP" };

export function timeline(logs: readonly LogLine[], exchanges: readonly Exchange[]): Moment[] {
  const calls = exchanges.map(({ at, ms, request, result, mask }): Moment => {
    const ending = result.ok ? `${result.status}, ${result.body.length} bytes` : result.message;
    return { at, level: "HTTP", text: mask(`${request.method} ${request.url} → ${ending}, in ${ms.toFixed(0)} ms`) };
  });
  return [...calls, ...logs].sort((a, b) => a.at - b.at);
}
