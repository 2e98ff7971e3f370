// Lists what this checkout offers to programs, one line for each thing.
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import solc from "solc";
import ts from "typescript";
import { createProgram } from "../../src/cli/program.js";
import { errorCodes } from "../../src/common/errors.js";
import { defaultLimits } from "../../src/common/limits.js";
import { precompiles } from "../../src/precompiles/table.js";
import { exec } from "../support/cli.js";
import { projectRoot } from "../support/folders.js";
import { startWorker } from "../support/worker.js";

const read = (path) => readFileSync(join(projectRoot, path), "utf8");
const manifest = JSON.parse(read("package.json"));

/** Each entry point's names, with the members of its classes and of its options and results. */
function exported() {
  const entries = Object.entries(manifest.exports).flatMap(([entry, targets]) =>
    ["default", "browser"].flatMap((condition) =>
      targets[condition]
        ? {
            name: `${entry} (${condition})`,
            file: condition === "browser" ? "dist/verifier/browser.d.ts" : targets.types,
          }
        : [],
    ),
  );
  const options = { module: ts.ModuleKind.NodeNext, skipLibCheck: true, strict: true, types: [] };
  const program = ts.createProgram(
    entries.map(({ file }) => join(projectRoot, file)),
    options,
  );
  const checker = program.getTypeChecker();
  const isOurs = ({ declarations = [] }) =>
    declarations.some((node) => !/node_modules/.test(node.getSourceFile().fileName));
  return entries.flatMap(({ name: entry, file }) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(join(projectRoot, file)));
    return checker.getExportsOfModule(module).flatMap((symbol) => {
      const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      const members = checker.getDeclaredTypeOfSymbol(target).getProperties().filter(isOurs);
      const line = `export ${entry} ${target.flags & ts.SymbolFlags.Value ? "value" : "type"} ${symbol.name}`;
      return [line, ...members.filter(({ name }) => !name.startsWith("#")).map(({ name }) => `${line}.${name}`)];
    });
  });
}

function flags(command, parents = []) {
  const path = [...parents, command.name()];
  const line = `command ${path.join(" ")}`;
  return [
    line,
    ...command.registeredArguments.map((_, index) => `${line} takes argument ${index + 1}`),
    `${line} needs ${command.registeredArguments.filter(({ required }) => required).length} arguments`,
    ...command.options.flatMap(({ long, short, envVar, argChoices = [] }) => [
      `${line} ${long}`,
      ...[short, envVar, ...argChoices].filter(Boolean).map((form) => `${line} ${long} ${form}`),
    ]),
    ...command.commands.flatMap((child) => flags(child, path)),
  ];
}

/** The paths to a JSON Schema's fields, and to the values that they allow. */
function fields(schema, path) {
  return [
    path,
    ...(schema.enum ?? []).map((value) => `${path} = ${value}`),
    ...Object.entries(schema.properties ?? {}).flatMap(([name, child]) => fields(child, `${path}.${name}`)),
    ...(schema.items ? fields(schema.items, `${path}[]`) : []),
    ...(schema.anyOf ?? []).flatMap((choice) => fields(choice, path)),
  ];
}

async function routesAndMethods() {
  const routes = [];
  const listen = ({ fastify }) =>
    fastify.addHook("onRoute", ({ method, url }) => void routes.push(`route ${method} ${url}`));
  subscribe("fastify.initialization", listen);
  const worker = await startWorker({ dev: true });
  unsubscribe("fastify.initialization", listen);
  const { methods } = await worker.client.call("rpc.discover", {});
  const stock = await worker.client.call("catalog", {});
  await worker.close();
  return [
    ...routes,
    ...stock.map(({ name }) => `stock ${name}`),
    ...methods.flatMap(({ name, params, result, "x-access": access }) => [
      `rpc ${name} for ${access}`,
      ...params.flatMap((param) => [
        ...fields(param.schema, `rpc ${name} param ${param.name}`),
        ...(param.required ? [] : [`rpc ${name} param ${param.name} is optional`]),
      ]),
      ...fields(result.schema, `rpc ${name} result`),
    ]),
  ];
}

async function hardhatTasks() {
  const script = `const { tasks, assay } = require("hardhat");
    console.log(JSON.stringify([...Object.keys(assay).map((name) => "hre.assay." + name),
      ...Object.values(tasks).filter(({ name }) => name.startsWith("assay")).flatMap((task) =>
        [...Object.keys(task.paramDefinitions), ...task.positionalParamDefinitions.map(({ name }) => name)]
          .map((param) => task.name + " " + param))]))`;
  const env = { HARDHAT_CONFIG: "examples/starter/hardhat.config.cjs" };
  const { stdout } = await exec(process.execPath, ["--input-type=commonjs", "-e", script], { cwd: projectRoot, env });
  return JSON.parse(stdout).map((line) => `hardhat ${line}`);
}

function solidity() {
  const files = readdirSync(join(projectRoot, "contracts"), { recursive: true }).filter((file) =>
    file.endsWith(".sol"),
  );
  const input = {
    language: "Solidity",
    sources: Object.fromEntries(files.map((file) => [file, { content: read(`contracts/${file}`) }])),
    settings: { outputSelection: { "*": { "": ["ast"] } } },
  };
  const { sources } = JSON.parse(solc.compile(JSON.stringify(input)));
  const typeOf = ({ typeDescriptions, storageLocation }) =>
    typeDescriptions.typeString + (storageLocation === "default" ? "" : ` ${storageLocation}`);
  const list = (parameters) => `(${parameters?.parameters.map(typeOf).join(", ") ?? ""})`;
  const linesOf = (node, place) => {
    const { nodeType, name, visibility, stateMutability, parameters, returnParameters, members } = node;
    if (visibility === "private" || !name) return [];
    const line = `${place} ${name}`;
    if (nodeType === "ContractDefinition") return [line, ...node.nodes.flatMap((child) => linesOf(child, line))];
    if (nodeType === "VariableDeclaration") return [`${line}: ${typeOf(node)}`];
    if (members) return [`${line} { ${members.map((each) => each.name).join(", ")} }`];
    if (!returnParameters) return [line + list(parameters)];
    // A function that can be called from pure code can be called from any other.
    const callers = ["pure", "view", "nonpayable"];
    return callers
      .slice(Math.max(0, callers.indexOf(stateMutability)))
      .map((from) => `${line}${list(parameters)} ${visibility} returns ${list(returnParameters)} from ${from} code`);
  };
  return files.flatMap((file) => sources[file].ast.nodes.flatMap((node) => linesOf(node, `solidity ${file}`)));
}

export async function surface() {
  const lines = [
    ...Object.keys(manifest.exports).map((entry) => `entry ${entry}`),
    ...exported(),
    ...flags(createProgram()),
    ...(await routesAndMethods()),
    ...(await hardhatTasks()),
    ...errorCodes.map((code) => `error ${code}`),
    ...Object.keys(defaultLimits).map((name) => `limit ${name}`),
    ...precompiles.map(({ address, name }) => `precompile ${address} ${name}`),
    ...solidity(),
  ];
  return [...new Set(lines)].sort();
}
