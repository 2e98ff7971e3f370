import type { Command } from "commander";
import { AssayError } from "../../common/errors.js";
import { readJsonFile } from "../../common/files.js";
import type { JsonObject } from "../../common/json.js";
import { readCredentials } from "../inputs.js";
import { examples } from "../options.js";
import { inert, print, tell } from "../output.js";

export function addSchema(program: Command): void {
  const schema = program.command("schema").description("check credentials against a JSON Schema, or write one");
  schema
    .command("check")
    .description("Says where each credential misses the schema. It checks no signature.")
    .argument("<schema>", "the schema's file")
    .argument("<credential...>", "credentials' files, or - for standard input")
    .addHelpText("after", examples("assay schema check schemas/member.json credential.json"))
    .action(check);
  schema
    .command("infer")
    .description("Prints a schema that pins the type and clause structure of the credentials, for you to edit.")
    .argument("<credential...>", "credentials' files, or - for standard input")
    .addHelpText("after", examples("assay schema infer yes.json no.json > schemas/member.json"))
    .action(infer);
}

async function check(schemaFile: string, files: string[]): Promise<void> {
  const [{ compileSchema }, { describeFailure }, { failuresOf }, { ignoredIn }] = await Promise.all([
    import("../../issuing/schema-check.js"),
    import("../../vc/schema/explain.js"),
    import("../../verifier/schema-stage.js"),
    import("../../vc/schema/lint.js"),
  ]);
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

async function infer(files: string[]): Promise<void> {
  const { inferSchema } = await import("../../vc/schema/infer.js");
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
