import { basename } from "node:path";
import { AssayError } from "../common/errors.js";
import { readText } from "../common/files.js";
import { type Contract, field, toContract } from "./contract.js";

/** Reads the JSON that Hardhat or Foundry writes for one contract. */
export function readArtifact(path: string): Contract {
  const refuse = (why: string): AssayError =>
    new AssayError(
      "invalid_input",
      `${path} ${why}. Give a .sol file, or an artifact from Hardhat's artifacts/contracts/ or Foundry's out/.`,
    );
  const text = readText(path, "the artifact");
  let artifact: unknown;
  try {
    artifact = JSON.parse(text);
  } catch {
    throw refuse("is not JSON");
  }
  // Hardhat has the hex in `bytecode`. Foundry has an object there, as solc does.
  const bytecode = field(artifact, "bytecode");
  const hex = field(bytecode, "object") ?? bytecode;
  const links = field(bytecode, "linkReferences") ?? field(artifact, "linkReferences");
  const abi = field(artifact, "abi");
  const name = field(artifact, "contractName");
  if (typeof hex !== "string") throw refuse("has no bytecode");
  if (!Array.isArray(abi)) throw refuse("has no ABI");
  return toContract(typeof name === "string" ? name : basename(path, ".json"), abi, hex, links);
}
