// Collects a run's log lines up to the limits on lines and bytes, then adds a notice that the log was cut.

import type { Limits, LogLine } from "../common/index.js";
import { utf8 } from "../common/index.js";

export class RunLog {
  readonly lines: LogLine[] = [];
  isCut = false;
  #bytes = 0;

  constructor(private readonly limits: Limits) {}

  add(line: LogLine): void {
    if (this.isCut) return;
    const { logLines, logBytes } = this.limits;
    this.#bytes += utf8(line.text).length;
    this.isCut = this.lines.length >= logLines || this.#bytes > logBytes;
    const text = `The log was cut here (the limits logLines and logBytes are ${logLines} and ${logBytes}).`;
    this.lines.push(this.isCut ? { at: line.at, level: "WARN", text } : line);
  }
}
