import type { HardhatRuntimeEnvironment } from "hardhat/types/index.js";
import { findStock } from "../solidity/index.js";

/** What `loadContract` takes: the path of the project's artifact, or else a stock name. */
export async function contractSpec({ artifacts }: HardhatRuntimeEnvironment, name: string): Promise<string> {
  if (!(await artifacts.artifactExists(name)) && findStock(name)) return name;
  const { sourceName, contractName } = await artifacts.readArtifact(name);
  return artifacts.formArtifactPathFromFullyQualifiedName(`${sourceName}:${contractName}`);
}
