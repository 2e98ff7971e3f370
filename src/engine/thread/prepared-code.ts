// Finds a contract's jump destinations once, so that ethereumjs does not search for them on every call.
// ethereumjs scans the whole code at a call's first JUMP, JUMPI or MCOPY. A contract's code never changes, so we scan
// it once, and run a copy in which those three opcodes have other numbers.

import { EVMError } from "@ethereumjs/evm";
import { bytesToBigInt, setLengthRight } from "@ethereumjs/util";
import type { CustomOpcode, StandardOpcode } from "./opcodes.js";

export interface PreparedCode {
  original: Uint8Array;
  renumbered: Uint8Array;
  validJumps: Uint8Array;
  pushes: bigint[];
}

export const [JUMP, JUMPI] = [0x56, 0x57];
const [JUMPDEST, MCOPY, INVALID] = [0x5b, 0x5e, 0xfe];

// Borrows the opcodes 0x0c to 0x0f, which Ethereum leaves undefined. They must stay invalid in a contract's own code.
const LAUNCH = 0x0c;
const aliases = new Map([
  [JUMP, 0x0d],
  [JUMPI, 0x0e],
  [MCOPY, 0x0f],
]);
const reserved = new Set([LAUNCH, ...aliases.values()]);

/** Given to the EVM in place of the contract's code. Its one opcode swaps the prepared code in. */
export const launcher = Uint8Array.of(LAUNCH);

const preparedByCode = new WeakMap<Uint8Array, PreparedCode>();

export const pushLength = (opcode: number): number => (opcode >= 0x60 && opcode <= 0x7f ? opcode - 0x5f : 0);

export function prepareCode(original: Uint8Array): PreparedCode {
  const known = preparedByCode.get(original);
  if (known) return known;
  const { length } = original;
  const prepared: PreparedCode = {
    original,
    renumbered: Uint8Array.from(original),
    validJumps: new Uint8Array(length),
    pushes: new Array(length + 1),
  };
  for (let pc = 0; pc < length; pc++) {
    const opcode = original[pc] ?? 0;
    const size = pushLength(opcode);
    prepared.renumbered[pc] = reserved.has(opcode) ? INVALID : (aliases.get(opcode) ?? opcode);
    if (opcode === JUMPDEST) prepared.validJumps[pc] = 1;
    if (size > 0)
      prepared.pushes[pc + 1] = bytesToBigInt(setLengthRight(original.subarray(pc + 1, pc + 1 + size), size));
    pc += size;
  }
  preparedByCode.set(original, prepared);
  return prepared;
}

/** The launcher's opcode and the three aliases. An alias does what the EVM's own opcode, or its `override`, does. */
export function preparedCodeOpcodes(
  standard: StandardOpcode,
  overrides: CustomOpcode[],
  current: () => PreparedCode | undefined,
): CustomOpcode[] {
  const preparedIf = (isAllowed: (prepared: PreparedCode) => boolean): PreparedCode => {
    const prepared = current();
    if (prepared && isAllowed(prepared)) return prepared;
    throw new EVMError(EVMError.errorMessages.INVALID_OPCODE);
  };
  const launch: CustomOpcode = {
    opcode: LAUNCH,
    opcodeName: "LAUNCH",
    baseFee: 0,
    logicFunction(runState) {
      const { original, renumbered, validJumps, pushes } = preparedIf(() => runState.code === launcher);
      // CODECOPY and CODESIZE read `env.code`, so the contract sees its original code.
      runState.env.code = original;
      runState.code = renumbered;
      runState.validJumps = validJumps;
      runState.cachedPushes = pushes;
      runState.shouldDoJumpAnalysis = false;
      runState.programCounter = 0;
    },
  };
  const renumbered = [...aliases].map(([opcode, alias]): CustomOpcode => {
    const aliased = overrides.find((override) => override.opcode === opcode) ?? standard(opcode);
    const { gasFunction, logicFunction } = aliased;
    const check = (code: Uint8Array): unknown => preparedIf((prepared) => code === prepared.renumbered);
    return {
      ...aliased,
      opcode: alias,
      gasFunction:
        gasFunction &&
        (async (runState, gas, common) => {
          check(runState.code);
          return gasFunction(runState, gas, common);
        }),
      logicFunction(runState, common) {
        check(runState.code);
        return logicFunction(runState, common);
      },
    };
  });
  return [launch, ...renumbered];
}
