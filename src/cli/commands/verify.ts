import { type Command, Option } from "commander";
import { AssayError } from "../../common/errors.js";
import type { PresentationReport, Report, Stage } from "../../verifier/node.js";
import { readInput, schemaOf, teeOptionsOf } from "../inputs.js";
import { examples, listOption, type NetFlags, netOptions, type TeeFlags, withNet, withTee } from "../options.js";
import { inert, print, printJson } from "../output.js";

interface Flags extends NetFlags, TeeFlags {
  trust: string[];
  anyIssuer?: boolean;
  schema?: string;
  fetchSchema?: boolean;
  challenge?: string;
  domain?: string;
  json?: boolean;
}

export function addVerify(program: Command): void {
  const command = program
    .command("verify")
    .summary("check a credential, stage by stage")
    .description("Checks a credential's form, signature, issuer, dates, status and schema.")
    .argument("<file>", "the credential or presentation, or - for standard input")
    .addOption(
      listOption("--trust <issuer>", "an issuer to accept: a DID, a key, or the URL of a worker or a trust list"),
    )
    .addOption(new Option("--any-issuer", "accept whoever signed").conflicts("trust"))
    .option("--schema <file>", "a JSON Schema that it must meet")
    .option("--fetch-schema", "fetch the schema that it names, and check that")
    .option("--challenge <nonce>", "for a presentation: the nonce that you gave its holder")
    .option("--domain <audience>", "for a presentation: your own name")
    .option("--json", "print the report as JSON")
    .addHelpText("after", examples("assay verify credential.json --trust http://127.0.0.1:2000"))
    .action(verify);
  withNet(withTee(command));
}

/** So that no text in a credential can pass for a line of the report. */
const oneLine = (message: string): string => inert(message.replace(/:\n +/, ": ").replace(/\n +/g, "; "));

function printStages(stages: Stage[]): void {
  for (const { name, result, message } of stages) print(`${name.padEnd(12)}${result.padEnd(9)}${oneLine(message)}`);
}

const validWords = (reports: Report[]): string =>
  reports.some(({ revocation }) => revocation === "unknown") ? "VALID UNLESS REVOKED (revocation is UNKNOWN)" : "VALID";

function printPresentation({ stages, isValid, credentials }: PresentationReport): void {
  for (const [index, report] of credentials.entries()) {
    print(`Credential ${index + 1}`);
    printReport(report);
    print("");
  }
  printStages(stages);
  print(`\nThe presentation is ${isValid ? validWords(credentials) : "NOT VALID"}`);
}

function printReport(report: Report): void {
  const { stages, isValid, credential } = report;
  printStages(stages);
  const claim = credential?.claim;
  const valid = validWords([report]);
  if (!isValid) print("\nNOT VALID");
  else if (!claim) print(`\n${valid}`);
  else
    print(
      `\n${valid}, and its claim is ${claim.value ? "TRUE" : "FALSE"}: ${inert(`${claim.type}, about ${credential.subject ?? "an account that is withheld"}`)}`,
    );
}

async function verify(file: string, flags: Flags): Promise<void> {
  const [text, { validateVc, validateVp }, { isPresentation }, { firstFailure }] = await Promise.all([
    readInput(file, "the credential"),
    import("../../verifier/node.js"),
    import("../../vc/read-presentation.js"),
    import("../../verifier/stages.js"),
  ]);
  const options = { challenge: "", ...flags, ...netOptions(flags), ...teeOptionsOf(flags), schema: schemaOf(flags) };
  // Whoever gives a challenge wants proof of possession, which a bare credential is not.
  const report = await (flags.challenge || flags.domain || isPresentation(text)
    ? validateVp(text, options)
    : validateVc(text, { ...options, challenge: undefined }));
  if (flags.json) printJson(report);
  else if ("credentials" in report) printPresentation(report);
  else printReport(report);
  if (!report.isValid) throw new AssayError("invalid_credential", oneLine(firstFailure(report.stages) ?? ""));
}
