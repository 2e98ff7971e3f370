// The engine renumbers some opcodes and has its own MLOAD and MSTORE. No contract may be able to tell.
import { Common, Mainnet } from "@ethereumjs/common";
import { createEVM } from "@ethereumjs/evm";
import { createAddressFromString } from "@ethereumjs/util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { defaultLimits as limits } from "../../src/common/limits.js";
import { CutResults } from "../../src/engine/thread/cut-results.js";
import { caller, execute } from "../../src/engine/thread/execute.js";
import { withMachine } from "../../src/engine/thread/machine.js";
import { Meter } from "../../src/engine/thread/meter.js";
import { RunHost } from "../../src/engine/thread/run-host.js";
import { OverlayState } from "../../src/engine/thread/state.js";

const ADDRESS = createAddressFromString(`0x${"aa".repeat(20)}`);
const GAS = 60_000;

const push2 = (value) => [0x61, value >> 8, value & 255];
const offset = fc.oneof(fc.nat(100), fc.nat(40_000)).map(push2);
const word = fc.uint8Array({ minLength: 32, maxLength: 32 }).map((bytes) => [0x7f, ...bytes]);
const small = fc.nat(70).map(push2);
const inTurn = (...parts) =>
  fc.tuple(...parts.map((part) => (Array.isArray(part) ? fc.constant(part) : part))).map((pieces) => pieces.flat());

const step = fc.oneof(
  { weight: 4, arbitrary: inTurn(word, offset, [0x52]) },
  // What MLOAD, PC, MSIZE, GAS and CODESIZE give is stored, to be returned.
  { weight: 4, arbitrary: inTurn(offset, [0x51], offset, [0x52]) },
  { weight: 2, arbitrary: inTurn(fc.constantFrom([0x58], [0x59], [0x5a], [0x38]), offset, [0x52]) },
  // MCOPY and CODECOPY.
  { weight: 3, arbitrary: inTurn(small, small, offset, fc.constantFrom([0x5e], [0x39])) },
  // A jump over one byte, which may be a number that the engine has taken for itself.
  {
    weight: 3,
    arbitrary: inTurn(
      [0x60, 6, 0x58, 0x01, 0x56],
      fc.constantFrom([0x0c, 0x0d], [0x0e, 0x0f], [0x60, 0x5b]),
      [0x00, 0x5b],
    ),
  },
  inTurn(small, small, fc.constantFrom([0x56], [0x57], [0x0c], [0x0d], [0x0e], [0x0f], [0x5b], [0x7f])),
  // A call to itself, whose frame the library runs in its usual way.
  inTurn([0x60, 32, 0x5f, 0x5f, 0x5f, 0x30], push2(3000), [0xfa], offset, [0x52]),
);
const program = fc.array(step, { maxLength: 8 }).map((steps) => Uint8Array.from([...steps.flat(), 0x59, 0x5f, 0xf3]));

const seen = ({ returnValue, executionGasUsed, exceptionError }) => ({
  returned: Buffer.from(returnValue).toString("hex"),
  gas: executionGasUsed,
  error: exceptionError?.error,
});

test("random programs return, spend and fail as they do on plain ethereumjs", async () => {
  const endings = new Set();
  const plain = await createEVM({ common: new Common({ chain: Mainnet, hardfork: "cancun" }) });
  const check = async (code) => {
    const state = new OverlayState();
    await state.putCode(ADDRESS, code);
    const job = {
      kind: "execute",
      limits,
      gas: GAS,
      deadline: Number.POSITIVE_INFINITY,
      timestamp: 0,
      identities: [],
      secrets: [],
      params: new Uint8Array(),
    };
    const host = new RunHost(limits, {}, {});
    const cutResults = new CutResults((error) => host.refuse(error));
    const session = { job, host, meter: new Meter(job, host.documents, async () => {}), cutResults };
    const ours = await withMachine(session, (machine) =>
      execute(machine, job, { address: ADDRESS.toString(), ...state.writes }),
    );

    await plain.stateManager.putCode(ADDRESS, code);
    plain.journal.cleanJournal();
    const { execResult } = await plain.runCall({ caller, to: ADDRESS, gasLimit: BigInt(GAS) });
    expect(seen(ours)).toEqual(seen(execResult));
    endings.add(ours.exceptionError?.error.split(" at ")[0]);
  };
  await fc.assert(fc.asyncProperty(program, check), { seed: 1, numRuns: 400 });
  expect([...endings]).toEqual(expect.arrayContaining([undefined, "invalid opcode", "invalid JUMP"]));
});
