import { abiCodec } from "./abi.js";
import { fromHex, toHex } from "./bytes.js";
import { AssayError, quoted } from "./errors.js";
import { parseJsonInput } from "./json.js";

/** One of a contract's parameters. The value may be text, as typed. */
export interface TypedParam {
  type: string;
  value: unknown;
}

const TYPE = /^(string|bool|address|bytes|uint|int)(\d*)((?:\[\])*)$/;

/** Reads `<type>:<value>`. Text that does not start with a Solidity type is a string. */
export function parseParam(text: string): TypedParam {
  const colon = text.indexOf(":");
  const type = text.slice(0, colon);
  return colon > 0 && TYPE.test(type) ? { type, value: text.slice(colon + 1) } : { type: "string", value: text };
}

/** The bytes that a contract reads back with `abi.decode(params, (…))`. */
export function encodeParams(params: readonly TypedParam[]): Uint8Array {
  if (params.length === 0) return new Uint8Array();
  const values = params.map(({ type, value }) => abiValue(type, value));
  return abiCodec(params.map(({ type }) => ({ type: type.replace(/int(?!\d)/, "int256") }))).encode(values);
}

function abiValue(type: string, value: unknown): unknown {
  const [, base, size, arrays] = TYPE.exec(type) ?? [];
  const refuse = (wanted: string): never => {
    throw new AssayError("invalid_input", `The ${type} parameter ${quoted(String(value))} must be ${wanted}.`);
  };
  if (arrays) {
    const items = typeof value === "string" ? parseJsonInput(value, `The ${type} parameter`) : value;
    return Array.isArray(items) ? items.map((item) => abiValue(type.slice(0, -2), item)) : refuse("a JSON array");
  }
  if (typeof value === "number" && !Number.isSafeInteger(value)) refuse("exact: give large numbers as text");
  const text = value instanceof Uint8Array ? toHex(value) : String(value);
  const bits = Number(size || 256);
  if (type === "string") return typeof value === "string" ? value : refuse("text");
  if (type === "bool") return /^(true|false)$/i.test(text.trim()) ? /true/i.test(text) : refuse("true or false");
  if (type === "address") return toHex(fromHex(text, "An address parameter", 20));
  if (base === "bytes" && (!size || (bits >= 1 && bits <= 32))) {
    return fromHex(text, `A ${type} parameter`, size ? bits : undefined);
  }
  if (base?.endsWith("int") && bits % 8 === 0 && bits >= 8 && bits <= 256) {
    if (!/^(-?\d+|0x[0-9a-f]+)$/i.test(text.trim())) refuse("a whole number, with no separators");
    const number = BigInt(text);
    return (base === "int" ? BigInt.asIntN : BigInt.asUintN)(bits, number) === number ? number : refuse("in range");
  }
  throw new AssayError("invalid_input", `${quoted(type)} is not a parameter type. Try string, uint256 or address.`);
}
