// Notices a precompile's result that does not fit the window which its caller gave, as in bytecode with a fixed buffer.
import { AssayError } from "../../common/index.js";
import type { CustomOpcode, StandardOpcode } from "./opcodes.js";

type RunState = Parameters<CustomOpcode["logicFunction"]>[0];

const RETURNDATACOPY = 0x3e;
/** CALL, CALLCODE, DELEGATECALL and STATICCALL, each with its count of arguments. The last is the window's size. */
const callArguments = new Map([
  [0xf1, 7],
  [0xf2, 7],
  [0xf4, 6],
  [0xfa, 6],
]);
const WORD = 32;

/** The results of one run that were cut, and that their frames may yet copy whole. A frame is known by its stack. */
export class CutResults {
  readonly #open = new Map<object, AssayError>();

  constructor(private readonly refuse: (error: AssayError) => void) {}

  returned(frame: object, name: string, result: Uint8Array, window: number): void {
    // The zeros that pad the last word may be left out.
    if (result.length - window < WORD && result.subarray(window).every((byte) => byte === 0)) return;
    const problem = `${name} gave ${result.length} bytes, which do not fit the contract's fixed return buffer of ${window}.`;
    this.#open.set(frame, new AssayError("limit_exceeded", `${problem} Compile the contract with Assay's libraries.`));
  }

  copied(frame: object): void {
    this.#open.delete(frame);
  }

  /** The frame calls again or ends, so the rest of its last result is gone. */
  passed(frame: object): void {
    const error = this.#open.get(frame);
    if (error) this.refuse(error);
  }
}

/** `names` has the host's precompiles, by address. */
export function watchedCalls(
  standard: StandardOpcode,
  names: Map<bigint, string>,
  current: () => CutResults,
): CustomOpcode[] {
  const calls = [...callArguments].map(([opcode, count]): CustomOpcode => {
    const call = standard(opcode);
    async function logicFunction(frame: RunState, common: Parameters<CustomOpcode["logicFunction"]>[1]): Promise<void> {
      const stacked = frame.stack.peek(count);
      const [name, window] = [names.get(BigInt.asUintN(160, stacked[1] as bigint)), Number(stacked[count - 1])];
      current().passed(frame.stack);
      await call.logicFunction(frame, common);
      // A window of one word or none asks for the flag at most, and so misreads no value.
      if (name && window > WORD) current().returned(frame.stack, name, frame.returnBytes, window);
    }
    return { ...call, logicFunction };
  });
  const copy = standard(RETURNDATACOPY);
  const watchedCopy: CustomOpcode["logicFunction"] = (frame, common) => {
    current().copied(frame.stack);
    return copy.logicFunction(frame, common);
  };
  return [...calls, { ...copy, logicFunction: watchedCopy }];
}
