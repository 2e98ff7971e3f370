// Declares the arguments and help of `assay schema check` and `assay schema infer`.

import type { Command } from "commander";
import { examples } from "../options.js";
import { actions } from "./lazy.js";

export function addSchema(program: Command): void {
  const schema = program.command("schema").description("check credentials against a JSON Schema, or write one");
  schema
    .command("check")
    .description("Says where each credential misses the schema. It checks no signature.")
    .argument("<schema>", "the schema's file")
    .argument("<credential...>", "credentials' files, or - for standard input")
    .addHelpText("after", examples("assay schema check schemas/member.json credential.json"))
    .action(actions.checkSchema);
  schema
    .command("infer")
    .description("Prints a schema that pins the type and clause structure of the credentials, for you to edit.")
    .argument("<credential...>", "credentials' files, or - for standard input")
    .addHelpText("after", examples("assay schema infer yes.json no.json > schemas/member.json"))
    .action(actions.inferSchema);
}
