// Where a contract may declare its params, and what it may declare.
import { createRequire } from "node:module";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createImporter } from "../../src/solidity/imports.js";
import { compileSource, loadContract } from "../../src/solidity/index.js";
import { contract, failure, folder, HEAD, invalid, write } from "./support.js";

const TAG = "/// @custom:params string token, uint256 minimum\n";
const DECLARED = [
  { name: "token", type: "string" },
  { name: "minimum", type: "uint256" },
];
const base = (members = "") => contract("Base", members).replace("public override", "public virtual override");
const overriding = (members = "") => contract("A", members).replace("DynamicAssertion", "Base");
const INHERITS = "contract A is Base {}";
const paramsOf = async (source) => (await compileSource("A.sol", HEAD + source, { contractName: "A" })).params;

/** Every output of solc for `A.sol`, as Hardhat and Foundry ask for them. */
function build(source) {
  const importer = createImporter();
  const sources = { "A.sol": { content: HEAD + source } };
  const settings = { outputSelection: { "*": { "": ["ast"], A: ["*"], Base: ["*"] } } };
  const input = JSON.stringify({ language: "Solidity", sources, settings });
  return JSON.parse(createRequire(import.meta.url)("solc").compile(input, { import: importer.read }));
}

function asFoundry(source, fields = (rawMetadata) => ({ rawMetadata })) {
  for (const [name, { abi, evm, metadata }] of Object.entries(build(source).contracts["A.sol"])) {
    write(`out/A.sol/${name}.json`, JSON.stringify({ abi, bytecode: evm.bytecode, ...fields(metadata) }));
  }
  return loadContract(join(folder, "out/A.sol/A.json"));
}

function asHardhat(source) {
  const output = build(source);
  const { abi, evm } = output.contracts["A.sol"].A;
  write("artifacts/info.json", JSON.stringify({ input: { sources: { "A.sol": { content: HEAD + source } } }, output }));
  write("artifacts/A.dbg.json", JSON.stringify({ buildInfo: "info.json" }));
  const artifact = { contractName: "A", sourceName: "A.sol", abi, bytecode: `0x${evm.bytecode.object}` };
  return loadContract(write("artifacts/A.json", JSON.stringify(artifact)));
}

test.each([
  ["on the contract", TAG + contract("A")],
  ["on execute", contract("A", TAG)],
  ["on both", TAG + contract("A", TAG)],
  ["on an inherited execute", base(TAG) + INHERITS],
  ["on a contract whose base has another", `${base("/// @custom:params bool other")}${TAG}${INHERITS}`],
  ["in a block of one line", `/** @custom:params string token, uint256 minimum **/\n${contract("A")}`],
  [
    "over the lines of a block",
    `/**\r\n * @custom:params string token,\r\n *   uint256 minimum\r\n */${contract("A")}`,
  ],
  ["one a line", `/**\n * @custom:params\n *   string token\n *   uint256 minimum\n * @dev Hi\n */${contract("A")}`],
  ["in two tags", `/// @custom:params string token\n/// @custom:params uint256 minimum\n${contract("A")}`],
  ["before prose", `${TAG}/// Both are needed, in this order.\n${contract("A")}`],
  ["with uint for uint256", TAG.replace("uint256", "uint") + contract("A")],
])("params %s are read from source and from both kinds of artifact", async (_, source) => {
  expect(await paramsOf(source)).toEqual(DECLARED);
  expect((await asHardhat(source)).params).toEqual(DECLARED);
  expect((await asFoundry(source)).params).toEqual(DECLARED);
});

describe("a base's params", () => {
  test("are read from another file", async () => {
    write("inherits/Base.sol", HEAD + TAG + base());
    expect((await loadContract(write("inherits/A.sol", `import "./Base.sol";${INHERITS}`))).params).toEqual(DECLARED);
  });

  test("hold for an override only if it asks for them, or the base has no execute of its own", async () => {
    expect(await paramsOf(TAG + base() + overriding())).toBeUndefined();
    expect(await paramsOf(base(TAG) + overriding("/// @inheritdoc Base"))).toEqual(DECLARED);
    expect(await paramsOf(`${TAG}abstract contract Base is DynamicAssertion {}${overriding()}`)).toEqual(DECLARED);
  });

  test("are in Hardhat's record, and are warned of where Foundry's artifact lacks them", async () => {
    const source = TAG + base() + INHERITS;
    expect((await asHardhat(source)).params).toEqual(DECLARED);
    expect((await asFoundry(source)).warnings).toEqual([expect.stringMatching(/^A declares no params, but Base does/)]);
  });
});

test("a Foundry artifact may have its metadata as an object", async () => {
  const loaded = await asFoundry(TAG + contract("A"), (text) => ({ metadata: JSON.parse(text) }));
  expect(loaded.params).toEqual(DECLARED);
});

test("prose that devdoc has run together with a list is refused if it reads like a declaration", async () => {
  const source = `${TAG}/// address of the holder\n${contract("A")}`;
  expect(await failure(asFoundry(source))).toMatchObject(invalid(/where a type and a name belong/));
});

test("two declarations that differ are refused", async () => {
  const source = TAG + contract("A", "/// @custom:params bool other");
  expect(await failure(paramsOf(source))).toMatchObject(invalid(/on the contract and another on execute/));
});

test("elementary types and their arrays are taken", async () => {
  const types = ["bool", "address", "bytes", "bytes1", "bytes32", "uint8", "int256", "string[]", "int16[10][]"];
  const params = await paramsOf(`/// @custom:params ${types.map((type, i) => `${type} p${i}`)}\n${contract("A")}`);
  expect(params.map(({ type }) => type)).toEqual(types);
});

test.each(["strng", "Uint256", "uint7", "uint264", "int0", "bytes0", "bytes33", "bool8", "uint8[0]", "uint8[01]"])(
  "the type %s is refused",
  async (type) => {
    const error = await failure(paramsOf(`/// @custom:params ${type} x\n${contract("A")}`));
    expect(error.code).toBe("invalid_input");
    expect(error.message).toContain(`The @custom:params of A has the type "${type}" for x. Use string, bool,`);
  },
);
