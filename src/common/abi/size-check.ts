// Refuses ABI data that would take far more work to decode than its size suggests.
// Many offsets can point at the same bytes, which a decoder would copy once for each offset.

export interface AbiParameter {
  type: string;
  name?: string;
  components?: readonly AbiParameter[];
}

/** Decoding may read this many times the data's size. `abi.encode` output needs 1; hand-made data may need more. */
const MAX_READINGS = 4;
const WORD = 32;

/** How a type is laid out. `size` is its bytes in the head of a list: a static value whole, or else one offset. */
interface Layout {
  size: number;
  /** Follows the offsets of a dynamic value that starts at `at`. */
  walk?(reader: Reader, at: number): void;
}

class Reader {
  #left: number;

  constructor(private readonly data: Uint8Array) {
    this.#left = MAX_READINGS * data.length;
  }

  spend(bytes: number): void {
    this.#left -= bytes;
    if (this.#left < 0) throw new RangeError("its offsets or lengths stand for more data than it holds");
  }

  numberAt(at: number): number {
    this.spend(WORD);
    if (at + WORD > this.data.length) throw new RangeError("an offset points past its end");
    let number = 0;
    for (let index = at; index < at + WORD; index++) number = number * 256 + (this.data[index] as number);
    return number;
  }

  list(base: number, count: number, layoutAt: (index: number) => Layout): void {
    for (let index = 0, at = base; index < count; index++) {
      const { size, walk } = layoutAt(index);
      if (walk) walk(this, base + this.numberAt(at));
      else this.spend(size);
      at += size;
    }
  }
}

function listLayout(count: number, kinds: Layout[], layoutAt: (index: number) => Layout): Layout {
  if (count === 0) throw new TypeError("a type holds nothing");
  if (kinds.some(({ walk }) => walk)) return { size: WORD, walk: (reader, at) => reader.list(at, count, layoutAt) };
  return { size: (count / kinds.length) * kinds.reduce((sum, { size }) => sum + size, 0) };
}

function layoutOf({ type, components }: AbiParameter): Layout {
  if (type.endsWith("]")) {
    const bracket = type.lastIndexOf("[");
    const item = layoutOf({ type: type.slice(0, bracket), components });
    if (!type.endsWith("[]")) return listLayout(Number(type.slice(bracket + 1, -1)), [item], () => item);
    return { size: WORD, walk: (reader, at) => reader.list(at + WORD, reader.numberAt(at), () => item) };
  }
  if (components) {
    const members = components.map(layoutOf);
    return listLayout(members.length, members, (index) => members[index] as Layout);
  }
  const isText = type === "bytes" || type === "string";
  return { size: WORD, walk: isText ? (reader, at) => reader.spend(reader.numberAt(at)) : undefined };
}

/** Returns a function that throws if decoding the data would read more than `MAX_READINGS` times its size. */
export function sizeCheck(parameters: readonly AbiParameter[]): (data: Uint8Array) => void {
  const layouts = parameters.map(layoutOf);
  return (data) => new Reader(data).list(0, layouts.length, (index) => layouts[index] as Layout);
}
