import { type Command, Option } from "commander";
import { AssayError } from "../../common/errors.js";
import type { Report } from "../../vc/validate.js";
import { readInput, schemaOf } from "../inputs.js";
import { examples, listOption, type NetFlags, netOptions, withNet } from "../options.js";
import { inert, print, printJson } from "../output.js";

interface Flags extends NetFlags {
  trust: string[];
  anyIssuer?: boolean;
  schema?: string;
  fetchSchema?: boolean;
  json?: boolean;
}

export function addVerify(program: Command): void {
  const command = program
    .command("verify")
    .summary("check a credential, stage by stage")
    .description("Checks a credential's form, signature, issuer, dates, status and schema.")
    .argument("<file>", "the credential, or - for standard input")
    .addOption(listOption("--trust <issuer>", "an issuer to accept: a DID, a key or a worker's URL"))
    .addOption(new Option("--any-issuer", "accept whoever signed").conflicts("trust"))
    .option("--schema <file>", "a JSON Schema that it must meet")
    .option("--fetch-schema", "fetch the schema that it names, and check that")
    .option("--json", "print the report as JSON")
    .addHelpText("after", examples("assay verify credential.json --trust http://127.0.0.1:2000"))
    .action(verify);
  withNet(command);
}

/** So that no text in a credential can pass for a line of the report. */
const oneLine = (message: string): string => inert(message.replace(/:\n +/, ": ").replace(/\n +/g, "; "));

function printReport({ stages, isValid, credential }: Report): void {
  for (const { name, result, message } of stages) print(`${name.padEnd(10)}${result.padEnd(9)}${oneLine(message)}`);
  const claim = credential?.claim;
  if (!isValid) print("\nNOT VALID");
  else if (!claim) print("\nVALID");
  else
    print(
      `\nVALID, and its claim is ${claim.value ? "TRUE" : "FALSE"}: ${inert(`${claim.type}, about ${credential.subject ?? "an account that is withheld"}`)}`,
    );
}

async function verify(file: string, flags: Flags): Promise<void> {
  const [text, { validateVc }] = await Promise.all([readInput(file, "the credential"), import("../../verify.js")]);
  const report = await validateVc(text, { ...flags, ...netOptions(flags), schema: schemaOf(flags) });
  if (flags.json) printJson(report);
  else printReport(report);
  const failed = report.stages.find(({ result }) => result === "failed");
  if (failed) throw new AssayError("invalid_credential", `The ${failed.name} stage failed. ${oneLine(failed.message)}`);
}
