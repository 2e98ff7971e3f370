import type { Common } from "@ethereumjs/common";
import { type EVMOpts, getOpcodesForHF } from "@ethereumjs/evm";

export type CustomOpcode = Extract<NonNullable<EVMOpts["customOpcodes"]>[number], { baseFee: number }>;

/** The library's own name, gas rules and logic for an opcode, as a start for one that replaces it. */
export type StandardOpcode = (opcode: number) => CustomOpcode;

export function standardOpcodes(common: Common): StandardOpcode {
  const { opcodeMap } = getOpcodesForHF(common);
  return (opcode) => {
    const { opcodeInfo, opHandler, gasHandler } = opcodeMap[opcode] as (typeof opcodeMap)[number];
    return {
      opcode,
      opcodeName: opcodeInfo.name,
      baseFee: opcodeInfo.fee,
      gasFunction: gasHandler,
      logicFunction: opHandler,
    };
  };
}
