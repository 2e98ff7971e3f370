import { Common, Hardfork, Mainnet } from "@ethereumjs/common";
import { createEVM, type EVM, EVMError, type EVMOpts, getOpcodesForHF, paramsEVM } from "@ethereumjs/evm";
import { createAddressFromBigInt } from "@ethereumjs/util";
import type { Host } from "../../precompiles/host.js";
import { precompiles } from "../../precompiles/table.js";
import { outOfGas } from "../job-limits.js";
import type { Job } from "../protocol.js";
import type { Meter } from "./meter.js";
import { OverlayState } from "./state.js";

export interface Session {
  job: Job;
  host: Host;
  meter: Meter;
}

/** An EVM with our precompiles. It serves one session at a time. */
export interface Machine {
  evm: EVM;
  state: OverlayState;
  session?: Session;
}

/** Flat, since a precompile's real cost is bounded by the run's time and size limits. */
const PRECOMPILE_GAS = 100n;
const MAX_IDLE_MACHINES = 32;
const jumps = [
  { opcode: 0x56, opcodeName: "JUMP", baseFee: 8 },
  { opcode: 0x57, opcodeName: "JUMPI", baseFee: 10 },
];

const idle: Machine[] = [];

/** Building an EVM takes longer than a short run, so one that ended cleanly is wiped and used again. */
export async function withMachine<T>(session: Session, use: (machine: Machine) => Promise<T>): Promise<T> {
  const machine = idle.pop() ?? (await createMachine());
  machine.session = session;
  const result = await use(machine);
  machine.session = undefined;
  machine.state.reset();
  machine.evm.journal.cleanJournal();
  machine.evm.transientStorage.clear();
  if (idle.length < MAX_IDLE_MACHINES) idle.push(machine);
  return result;
}

async function createMachine(): Promise<Machine> {
  const common = new Common({ chain: Mainnet, hardfork: Hardfork.Cancun, params: paramsEVM });
  const state = new OverlayState();
  const session = (): Session => machine.session as Session;
  const evm = await createEVM({
    common,
    stateManager: state,
    allowUnlimitedContractSize: true,
    allowUnlimitedInitCodeSize: true,
    customPrecompiles: hostedPrecompiles(session),
    customOpcodes: meteredJumps(common, session),
  });
  evm.events.on("afterMessage", ({ execResult: { runState, exceptionError } }) => {
    const { job, host, meter } = session();
    if (runState) meter.frameEnded(runState.code, runState.programCounter);
    // At any depth: a caller that swallows the failure would go on to claim something it never looked up.
    if (exceptionError?.error === EVMError.errorMessages.OUT_OF_GAS) host.refuse(outOfGas(job));
  });
  const machine: Machine = { evm, state };
  return machine;
}

function hostedPrecompiles(session: () => Session): EVMOpts["customPrecompiles"] {
  return precompiles.map(({ address, call }) => ({
    address: createAddressFromBigInt(address),
    async function({ data, gasLimit }) {
      const { job, host, meter } = session();
      if (gasLimit < PRECOMPILE_GAS) throw outOfGas(job);
      await meter.pace();
      return { executionGasUsed: PRECOMPILE_GAS, returnValue: await call(data, host) };
    },
  }));
}

function meteredJumps(common: Common, session: () => Session): EVMOpts["customOpcodes"] {
  const { handlers } = getOpcodesForHF(common);
  return jumps.map((jump) => {
    const standard = handlers.get(jump.opcode);
    return {
      ...jump,
      logicFunction(runState) {
        const { meter } = session();
        const next = runState.programCounter;
        standard?.(runState, common);
        meter.jumped(runState.code, next, runState.programCounter);
        if (runState.env.depth === 0) meter.passed(next - 1);
        return meter.pace();
      },
    };
  });
}
