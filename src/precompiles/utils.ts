// Defines the `Utils` precompiles, which format bytes and addresses as text and parse text into numbers.

import { messageOf, toHex } from "../common/index.js";
import { addressOn } from "../identity/index.js";
import { define, shown } from "./define.js";
import type { Host } from "./host.js";
import { Miss } from "./miss.js";
import { parseDecimal, parseHex, parseInteger } from "./numbers.js";

function parsed(number: bigint | undefined, text: string, wanted: string, host: Host): bigint {
  if (number === undefined) throw new Miss(`${shown(text, host)} is not ${wanted} that fits a uint256`);
  return number;
}

export const utilsPrecompiles = [
  define<[Uint8Array]>({
    address: 1051,
    name: "Utils.toHex",
    input: "bytes",
    output: "string",
    run: ([bytes]) => toHex(bytes),
  }),
  define<[number, Uint8Array]>({
    address: 1052,
    name: "Utils.identityToString",
    input: "uint32,bytes",
    output: "string",
    run: ([network, payload]) =>
      addressOn(network, payload).catch((error) => {
        throw new Miss(messageOf(error));
      }),
  }),
  define<[string]>({
    address: 1053,
    name: "Utils.hexToNumber",
    input: "string",
    output: "uint256",
    run: ([text], host) => parsed(parseHex(text), text, "a hex number", host),
  }),
  define<[string, number]>({
    address: 1054,
    name: "Utils.parseDecimal",
    input: "string,uint8",
    output: "uint256",
    run: ([text, decimals], host) => parsed(parseDecimal(text, decimals), text, "a decimal number", host),
  }),
  define<[string]>({
    address: 1055,
    name: "Utils.parseInt",
    input: "string",
    output: "uint256",
    run: ([text], host) => parsed(parseInteger(text), text, "a whole number", host),
  }),
];
