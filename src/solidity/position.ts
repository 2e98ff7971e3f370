// Converts solc's byte offsets into string indexes, lines and columns.

interface Position {
  /** An index into the JavaScript string. */
  index: number;
  /** From 1. */
  line: number;
  /** From 1. */
  column: number;
}

/** solc counts bytes of UTF-8, where editors count characters. */
export function positionAt(text: string, byteOffset: number): Position {
  const before = Buffer.from(text).toString("utf8", 0, byteOffset);
  return { index: before.length, line: before.split("\n").length, column: before.length - before.lastIndexOf("\n") };
}
