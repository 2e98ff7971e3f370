import { AbiCoder, getBytes } from "ethers";
import { run } from "./run.js";
import { assertion, compileAll } from "./solidity.js";

export const abi = AbiCoder.defaultAbiCoder();
export const encode = (types, values) => getBytes(abi.encode(types, values));

// Passes its params to one precompile, and returns the raw answer in hex.
export const { Probe } = await compileAll({
  Probe: assertion(
    `(uint160 target, bytes memory input) = abi.decode(params, (uint160, bytes));
     (bool called, bytes memory output) = address(target).staticcall(input);
     require(called);
     text = Utils.mustToHex(output);`,
    { name: "Probe" },
  ),
});

/** Calls a precompile through the engine, encoded by ethers. `answer` is `[ok, value]`, unless the run was refused. */
export async function probe(address, types, values, outputType, options = {}) {
  const input = types ? encode(types, values) : values;
  const result = await run(Probe, { ...options, params: encode(["uint160", "bytes"], [address, input]) });
  return {
    ...result,
    answer: result.outcome && abi.decode(["bool", outputType], result.outcome.description).toArray(true),
  };
}
