// Resolves a contract's name to the Hardhat project's artifact, or to a stock assertion.

import type { HardhatRuntimeEnvironment } from "hardhat/types/index.js";
import { findStock } from "../solidity/index.js";

/**
 * Returns the argument for `loadContract`: an artifact's path, or the stock name if the project has no such contract.
 */
export async function contractSpec({ artifacts }: HardhatRuntimeEnvironment, name: string): Promise<string> {
  if (!(await artifacts.artifactExists(name)) && findStock(name)) return name;
  const { sourceName, contractName } = await artifacts.readArtifact(name);
  return artifacts.formArtifactPathFromFullyQualifiedName(`${sourceName}:${contractName}`);
}
