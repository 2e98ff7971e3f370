// Runs a contract's constructor as a creation transaction and takes a snapshot of the state that it leaves.

import { createBlock } from "@ethereumjs/block";
import type { ExecResult } from "@ethereumjs/evm";
import { LegacyTx } from "@ethereumjs/tx";
import type { Address } from "@ethereumjs/util";
import { createVM, runTx } from "@ethereumjs/vm";
import type { ConstructJob, Snapshot } from "../protocol.js";
import { caller } from "./execute.js";
import type { Machine } from "./machine.js";

/**
 * A transaction from `caller` that needs no signature. A thread's first signing takes longer than most constructors.
 */
class CallersTx extends LegacyTx {
  override getSenderAddress(): Address {
    return caller;
  }
}

/** The transaction's intrinsic gas, which pays for the bytecode's size, does not count against the job's limit. */
export async function construct(
  { evm, state }: Machine,
  { bytecode, gas, timestamp }: ConstructJob,
): Promise<ExecResult & { snapshot: Snapshot }> {
  const { common } = evm;
  const options = { common, allowUnlimitedInitCodeSize: true };
  const gasLimit = new CallersTx({ data: bytecode }, options).getIntrinsicGas() + BigInt(gas);
  const tx = new CallersTx({ data: bytecode, gasLimit }, options);
  const block = createBlock(
    { header: { timestamp, gasLimit, baseFeePerGas: 0n } },
    { common, skipConsensusFormatValidation: true },
  );
  const vm = await createVM({ common, stateManager: state, evm });
  const { execResult, createdAddress } = await runTx(vm, { tx, block });
  return { ...execResult, snapshot: { address: createdAddress?.toString() ?? "0x", ...state.writes } };
}
