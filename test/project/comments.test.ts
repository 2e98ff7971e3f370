import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { projectRoot } from "../support/folders.js";

const read = (path) => readFileSync(join(projectRoot, path), "utf8");
const options = {
  strict: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
  types: ["node"],
  skipLibCheck: true,
  noEmit: true,
};

/** The names that an example may use without defining them. */
const givens = `export {}; declare global {
  const url: string, token: string, workerId: string, id: string, bytecode: string, apiKey: string;
  const credential: string, credentialId: string, presentation: string, challenge: string;
  const signedInDid: string, address: string, identities: string[];
  const wallet: import("assay-vc/client").Wallet, otherWallet: typeof wallet;
  const signer: { address: string; signMessage(text: string): Promise<string> };
  const points: { execute: { staticCall(...args: unknown[]): Promise<unknown[]> } };
}`;

/** What an editor shows for each export of the built package, each method of the client, and `hre.assay`. */
function publicDocs() {
  const files = Object.values(JSON.parse(read("package.json")).exports).flatMap(({ types }) =>
    types ? join(projectRoot, types) : [],
  );
  const program = ts.createProgram(files, options);
  const checker = program.getTypeChecker();
  const exportsOf = (file) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const exported = new Map(files.flatMap(exportsOf).map((symbol) => [resolved(symbol), symbol.name]));
  const membersOf = (type, owner) =>
    type
      .getProperties()
      .filter(({ name }) => !name.startsWith("#"))
      .map((member) => [member, `${owner}.${member.name}`]);

  const client = [...exported.keys()].find(({ name }) => name === "AssayClient");
  const added = files
    .flatMap((file) => program.getSourceFile(file).statements.filter(ts.isModuleDeclaration))
    .flatMap(({ body }) => body.statements)
    .flatMap(({ name, members }) =>
      members.map((member) => [checker.getSymbolAtLocation(member.name), `${name.text}.${member.name.text}`]),
    );
  const [assay] = added.find(([, name]) => name === "HardhatRuntimeEnvironment.assay");
  return [
    ...exported,
    ...membersOf(checker.getDeclaredTypeOfSymbol(client), "AssayClient"),
    ...added,
    ...membersOf(checker.getTypeOfSymbol(assay), "hre.assay"),
  ].map(([symbol, name]) => ({
    name,
    text: ts.displayPartsToString(symbol.getDocumentationComment(checker)),
    examples: symbol
      .getJsDocTags(checker)
      .filter((tag) => tag.name === "example")
      .map((tag) => /^```ts\n(.*)\n```$/s.exec(ts.displayPartsToString(tag.text))?.[1] ?? ""),
  }));
}

const docs = publicDocs();

test("everything public has a doc comment, with an example that imports from the package", () => {
  expect(docs.map(({ name }) => name)).toEqual(
    expect.arrayContaining(["serve", "AssayClient.requestVc", "validateVc", "Mock", "hre.assay.run"]),
  );
  const importsPackage = (code) => /^import .*"assay-vc(\/\w+)?";$/m.test(code);
  const isDocumented = ({ text, examples }) => text !== "" && examples.length > 0 && examples.every(importsPackage);
  expect(docs.filter((each) => !isDocumented(each)).map(({ name }) => name)).toEqual([]);
});

test("every example in a doc comment type-checks against the built package", () => {
  // The files exist only in memory. Their paths are inside the package, so that "assay-vc" resolves by its `exports`.
  const pathOf = (name) => join(projectRoot, "doc-examples", name).replaceAll("\\", "/");
  const sources = new Map([
    [pathOf("givens.ts"), givens],
    ...docs.flatMap(({ name, examples }) => examples.map((code, index) => [pathOf(`${name}.${index}.ts`), code])),
  ]);
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => sources.get(path) ?? ts.sys.readFile(path);
  const program = ts.createProgram([...sources.keys()], options, host);
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe("");
});

test("every source file opens with a sentence of at most two lines, in a comment that a blank line follows", () => {
  const files = ["src", "web", "scripts", "bench"]
    .flatMap((folder) => readdirSync(join(projectRoot, folder), { recursive: true }).map((name) => join(folder, name)))
    .filter((file) => /\.(tsx?|[cm]js)$/.test(file));
  function opensWithSentence(file) {
    const [, comment = ""] = /^(?:#!.*\n)?((?:\/\/.*\n)+)\n/.exec(read(file)) ?? [];
    return /^\/\/ [A-Z`](?:.*\n)?.*\.\s/.test(comment);
  }
  expect(files.length).toBeGreaterThan(100);
  expect(files.filter((file) => !opensWithSentence(file))).toEqual([]);
});
