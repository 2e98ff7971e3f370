// Runs `assay schema check` and `assay schema infer`, which test credentials against a JSON Schema or write one.

import type { JsonObject } from "../../common/index.js";
import { AssayError } from "../../common/index.js";
import { readJsonFile } from "../../common/node.js";
import { compileSchema } from "../../issuing/index.js";
import { describeFailure, ignoredIn, inferSchema } from "../../vc/index.js";
import { failuresOf } from "../../verifier/index.js";
import { readCredentials } from "../credential-files.js";
import { inert, print, tell } from "../output.js";

export async function check(schemaFile: string, files: string[]): Promise<void> {
  const schema = readJsonFile(schemaFile, "the schema");
  const schemaCheck = await compileSchema(schema);
  for (const ignored of await ignoredIn(schema as JsonObject)) tell(`warning: in ${schemaFile}, ${ignored}.`);
  const results = (await readCredentials(files)).map(([name, credential]) => ({
    name,
    failures: failuresOf(schemaCheck, credential),
  }));
  for (const { name, failures } of results) {
    print(`${name}: ${failures.length === 0 ? "ok" : "does not meet the schema"}`);
    for (const failure of failures) print(`  ${inert(describeFailure(failure))}`);
  }
  const missed = results.filter(({ failures }) => failures.length > 0).length;
  if (missed > 0) throw new AssayError("schema_mismatch", `${missed} of ${results.length} did not meet ${schemaFile}.`);
}

export async function infer(files: string[]): Promise<void> {
  const credentials = await readCredentials(files);
  const claims = credentials.map(([name, { claim }]) => {
    if (!claim) throw new AssayError("invalid_input", `${name} holds no assertion's claim.`);
    return claim;
  });
  const types = new Set(claims.map(({ type }) => JSON.stringify(type)));
  if (types.size > 1)
    throw new AssayError("invalid_input", `A schema is for one type, and these have ${[...types].join(" and ")}.`);
  const id = credentials[0]?.[1].schemaId;
  print(JSON.stringify(inferSchema(claims, id && URL.canParse(id) && !id.includes("#") ? id : undefined), null, 2));
}
