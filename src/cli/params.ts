// ABI-encodes the values of `--param`, and warns when a value's type is in doubt.

import type { Param } from "../common/index.js";
import { loadAbi } from "./lazy.js";
import { tell } from "./output.js";

export async function paramsOf(typed: string[], declared?: readonly Param[]): Promise<Uint8Array> {
  if (typed.length === 0) return new Uint8Array();
  const { doubtfulValues, encodeAsDeclared } = await loadAbi();
  for (const value of doubtfulValues(typed, declared))
    tell(`warning: the contract declares no params, so ${value} goes as a string. Give its type, as in uint256:1000.`);
  return encodeAsDeclared(typed, declared);
}
