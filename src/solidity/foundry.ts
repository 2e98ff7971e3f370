// Reads a contract's `@custom:params` declaration from a Foundry artifact.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { tryJson } from "../common/index.js";
import { type Contract, field } from "./contract.js";
import { paramsInDevdoc } from "./params.js";

/**
 * Prefers `rawMetadata`, which is solc's complete text, to `metadata`, which holds only what Foundry selects from it.
 */
function metadataOf(artifact: unknown): unknown {
  const metadata = field(artifact, "rawMetadata") ?? field(artifact, "metadata");
  return typeof metadata === "string" ? tryJson(metadata) : metadata;
}

function devdocOf(artifact: unknown): unknown {
  return field(field(metadataOf(artifact), "output"), "devdoc") ?? field(artifact, "devdoc");
}

/** The names of the contracts compiled with this one that declare params, read from `out/<file>/<name>.json`. */
function declaringNeighbours(path: string, artifact: unknown): string[] {
  return Object.keys(field(metadataOf(artifact), "sources") ?? {})
    .filter((source) => source.endsWith(".sol"))
    .map((source) => join(dirname(path), "..", basename(source)))
    .flatMap((folder) => (existsSync(folder) ? readdirSync(folder).map((file) => join(folder, file)) : []))
    .filter((file) => file.endsWith(".json") && field(devdocOf(tryJson(readFileSync(file, "utf8"))), "custom:params"))
    .map((file) => basename(file, ".json"));
}

export function declaredInArtifact(
  path: string,
  name: string,
  artifact: unknown,
): Pick<Contract, "params" | "warnings"> {
  const params = paramsInDevdoc(name, devdocOf(artifact));
  if (params.length > 0) return { params };
  const others = declaringNeighbours(path, artifact);
  if (others.length === 0) return {};
  return {
    warnings: [
      `${name} declares no params, but ${others.join(", ")} does. An artifact does not name its bases: ` +
        "if that is one, move its @custom:params to execute, or give the .sol file.",
    ],
  };
}
