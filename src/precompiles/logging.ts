// Defines the precompiles that write to a run's log: `Logging.log` and Hardhat's `console.log`.

import { keccak_256 } from "@noble/hashes/sha3.js";
import { abiCodec } from "../common/abi/index.js";
import { logLevels, toHex, utf8 } from "../common/index.js";
import { define, type Precompile } from "./define.js";
import { Miss } from "./miss.js";

const log = define<[number, Uint8Array]>({
  address: 1050,
  name: "Logging.log",
  // Read as bytes, so that a line with broken UTF-8 is still shown.
  input: "uint8,bytes",
  output: "bool",
  run([code, message], host) {
    const level = logLevels[code];
    if (!level) throw new Miss(`there is no level ${code}`);
    host.log(level, new TextDecoder().decode(message));
    return true;
  },
});

let typesBySelector: Map<string, string> | undefined;

/** Every overload in `hardhat/console.sol`. Old copies of that file hashed "uint" and "int" without the size. */
function consoleOverloads(): Map<string, string> {
  const basic = ["uint256", "string", "bool", "address"];
  const lists = ["", "int256", "bytes", ...Array.from({ length: 32 }, (_, index) => `bytes${index + 1}`)];
  for (let tuples = basic, size = 1; size <= 4; size++) {
    lists.push(...tuples);
    tuples = tuples.flatMap((tuple) => basic.map((type) => `${tuple},${type}`));
  }
  const selector = (types: string): string => toHex(keccak_256(utf8(`log(${types})`)).subarray(0, 4));
  return new Map(
    lists.flatMap((types) => [types, types.replaceAll("int256", "int")].map((as) => [selector(as), types])),
  );
}

/** Formats a line as Hardhat does: the first argument may hold `%s` or `%d`, and the rest follow after spaces. */
function consoleLine(values: unknown[]): string {
  const [first = "", ...rest] = values.map((value) => (value instanceof Uint8Array ? toHex(value) : String(value)));
  if (rest.length === 0) return first;
  const filled = first.replace(/%[sdio%]/g, (mark) => (mark === "%%" ? "%" : (rest.shift() ?? mark)));
  return [filled, ...rest].join(" ");
}

const consoleLog: Precompile = {
  // "console.log" in ASCII.
  address: 0x636f6e736f6c652e6c6f67n,
  name: "console.log",
  async call(input, host) {
    typesBySelector ??= consoleOverloads();
    const types = typesBySelector.get(toHex(input.subarray(0, 4)));
    try {
      if (types === undefined) throw new TypeError("unknown overload");
      host.log("DEBUG", consoleLine(abiCodec(types).decode(input.subarray(4))));
    } catch {
      host.log("WARN", "console.log failed: its input cannot be decoded");
    }
    return new Uint8Array();
  },
};

export const loggingPrecompiles = [log, consoleLog];
