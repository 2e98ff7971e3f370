// Encodes and strictly decodes values in Solidity's ABI format.

import * as AbiParameters from "ox/AbiParameters";
import { fromHex, toHex, tryUtf8 } from "../bytes.js";
import { type AbiParameter, sizeCheck } from "./size-check.js";

export type { AbiParameter };

export class NotUtf8 extends TypeError {}

interface AbiCodec<Values extends unknown[]> {
  encode(values: Values): Uint8Array;
  decode(data: Uint8Array): Values;
}

/**
 * A codec for `abi.encode`, from types such as "string,(string,string)[]". `bytes` are `Uint8Array`s, tuples are
 * arrays, and integers up to 48 bits are numbers. Decoding is stricter than that of `ox`, which repairs bad UTF-8,
 * drops a byte-order mark and lets a uint8 be 256.
 */
export function abiCodec<Values extends unknown[]>(types: string | readonly AbiParameter[]): AbiCodec<Values> {
  const parameters = (typeof types === "string" ? parse(types) : types).map(unnamed);
  const asBytes = parameters.map(withStringsAsBytes);
  const checkSize = sizeCheck(parameters);
  return {
    encode: (values) => fromHex(AbiParameters.encode(parameters, values.map(withBytesAsHex)), "ABI data"),
    decode(data) {
      checkSize(data);
      const values = AbiParameters.decode(asBytes, data) as unknown[];
      return parameters.map((parameter, index) => strictly(parameter, values[index])) as Values;
    },
  };
}

function parse(types: string): readonly AbiParameter[] {
  return types === "" ? [] : (AbiParameters.from(types) as readonly AbiParameter[]);
}

function unnamed({ type, components }: AbiParameter): AbiParameter {
  return { type, ...(components && { components: components.map(unnamed) }) };
}

function withStringsAsBytes({ type, components }: AbiParameter): AbiParameter {
  return {
    type: type.replace(/^string/, "bytes"),
    ...(components && { components: components.map(withStringsAsBytes) }),
  };
}

function withBytesAsHex(value: unknown): unknown {
  if (value instanceof Uint8Array) return toHex(value);
  return Array.isArray(value) ? value.map(withBytesAsHex) : value;
}

function strictly({ type, components }: AbiParameter, value: unknown): unknown {
  if (type.endsWith("]")) {
    const item = { type: type.slice(0, type.lastIndexOf("[")), components };
    return (value as unknown[]).map((each) => strictly(item, each));
  }
  if (components) return components.map((component, index) => strictly(component, (value as unknown[])[index]));
  if (type.startsWith("bytes")) return fromHex(value as string, "ABI data");
  if (type === "string") {
    const text = tryUtf8(fromHex(value as string, "ABI data"));
    if (text === undefined) throw new NotUtf8("a string is not UTF-8");
    return text;
  }
  if (type.startsWith("uint") && BigInt(value as number) >> BigInt(type.slice(4) || 256) > 0n) {
    throw new TypeError(`a ${type} is out of range`);
  }
  return value;
}
