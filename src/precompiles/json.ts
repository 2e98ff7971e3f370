// Defines the `Json` precompiles that take JSON text and a pointer, and return the value at that pointer.

import { abiCodec } from "../common/abi/index.js";
import { tryUtf8 } from "../common/index.js";
import { define, type Precompile } from "./define.js";
import { asArrayLength, asBool, asInt64, asString, type Reader, readAt } from "./pointer.js";

const word = abiCodec<[bigint]>("uint256");

/** The bytes of the dynamic argument at `index`, as a view. A full decode would copy the document for every row. */
export function argumentView(input: Uint8Array, index: number): Uint8Array {
  const numberAt = (position: number): number => Number(word.decode(input.subarray(position, position + 32))[0]);
  const start = numberAt(index * 32) + 32;
  const end = start + numberAt(start - 32);
  if (end > input.length) throw new RangeError("a string runs past the end");
  return input.subarray(start, end);
}

function documentAndPointer(input: Uint8Array): [Uint8Array, string] {
  const pointer = tryUtf8(argumentView(input, 1));
  if (pointer === undefined) throw new TypeError("the pointer is not UTF-8");
  return [argumentView(input, 0), pointer];
}

function getter(address: number, name: string, output: string, reader: Reader<unknown>): Precompile {
  return define({
    address,
    name: `Json.${name}`,
    input: documentAndPointer,
    output,
    run([json, pointer], host) {
      const root = host.documents.read(json);
      host.unseen.parsed(json, root);
      return readAt(root, pointer, reader, host);
    },
  });
}

export const jsonPrecompiles = [
  getter(1100, "getString", "string", asString),
  getter(1101, "getI64", "int64", asInt64),
  getter(1102, "getBool", "bool", asBool),
  getter(1103, "getArrayLen", "int64", asArrayLength),
];
