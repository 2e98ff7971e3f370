// Groups rows that arrive together into one write, so that they share one sync of the disk.

import { setImmediate } from "node:timers/promises";

/** Well under the 65,535 parameters that PostgreSQL takes in a statement, and SQLite's 32,766. */
const MAX_ROWS = 500;

export class Batch<Row, Result> {
  #open?: { rows: Row[]; written: Promise<Result> };

  constructor(private readonly write: (rows: Row[]) => Promise<Result>) {}

  /** Resolves once the row is committed, to what the whole batch's `write` gave. */
  add(row: Row): Promise<Result> {
    if (!this.#open || this.#open.rows.length >= MAX_ROWS) {
      const rows: Row[] = [];
      const written = setImmediate().then(() => {
        if (this.#open?.rows === rows) this.#open = undefined;
        return this.write(rows);
      });
      this.#open = { rows, written };
    }
    this.#open.rows.push(row);
    return this.#open.written;
  }
}
