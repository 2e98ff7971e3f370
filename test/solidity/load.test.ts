import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { toHex } from "../../src/common/bytes.js";
import { compileSource, loadContract } from "../../src/solidity/index.js";
import { instructionsOf, placeOf } from "../../src/solidity/source-map.js";
import { stockNames } from "../../src/solidity/stock.js";
import { contract, failure, folder, HEAD, invalid, write } from "./support.js";

describe("source", () => {
  test("finds the one assertion among other definitions", async () => {
    const others = "library L {} interface I {} contract Helper {} abstract contract Base is DynamicAssertion {}";
    const loaded = await loadContract(write("One.sol", HEAD + contract("Only") + others));
    expect(loaded.name).toBe("Only");
    expect(loaded.params).toBeUndefined();
  });

  test("takes a name after a colon, and lists the names otherwise", async () => {
    const path = write("Two.sol", HEAD + contract("B") + contract("A"));
    expect((await loadContract(`${path}:A`)).name).toBe("A");
    expect(await failure(loadContract(path))).toMatchObject(invalid(/several assertions: B, A\. .*Two\.sol:B/));
    expect(await failure(loadContract(`${path}:C`))).toMatchObject(invalid(/no contract named "C"\. It defines B, A/));
  });

  test("gives the same bytecode for UTF-16 with CRLF, and in another folder", async () => {
    const source = HEAD + contract("A");
    const utf16 = Buffer.from(`\ufeff${source.replaceAll("\n", "\r\n")}`, "utf16le");
    const { bytecode } = await loadContract(write("some folder/Wide.sol", utf16));
    expect(bytecode).toEqual((await compileSource("A.sol", source)).bytecode);
  });

  test("reads params from NatSpec", async () => {
    const natSpec = "/// @custom:params string token, uint8 x\n/// @notice Hi\n/// @custom:params address[] list\n";
    expect((await compileSource("A.sol", HEAD + natSpec + contract("A"))).params).toEqual([
      { name: "token", type: "string" },
      { name: "x", type: "uint8" },
      { name: "list", type: "address[]" },
    ]);
  });

  test.each([
    ["an empty file", "", /defines no contract/],
    ["an abstract contract", `${HEAD}abstract contract A is DynamicAssertion {}`, /^A is abstract or an interface/],
    ["an interface", "interface I {}", /^I is abstract or an interface/],
    ["no execute", "contract A {}", /^A has no function execute/],
    ["another execute", "contract A { function execute(uint8) public {} }", /only execute\(uint8\)/],
    ["constructor arguments", HEAD + contract("A", "constructor(uint8) {}"), /needs arguments \(uint8\)/],
    [
      "an unlinked library",
      `${HEAD}library Far { function f() public {} }${contract("A", "", "Far.f();")}`,
      /unlinked libraries \(Far\)/,
    ],
    ["another version", "pragma solidity 0.8.11;", /A\.sol asks for `pragma solidity 0\.8\.11;`.*solc 0\.8\.39/],
    ["params without a name", `${HEAD}/// @custom:params string\n${contract("A")}`, /has "string" where a type and/],
  ])("refuses %s", async (_, source, message) => {
    expect(await failure(compileSource("A.sol", source))).toMatchObject(invalid(message));
  });

  test.each([
    ["Absent.sol", /Cannot read the contract Absent\.sol: there is no such file/],
    ["C:\\work\\Absent.sol:Name", /the contract C:\\work\\Absent\.sol: there is no such file/],
    ["absent.json", /Cannot read the artifact absent\.json/],
    ["A2000", /There is no contract "A2000".*A1/],
  ])("refuses the missing %s", async (spec, message) => {
    expect(await failure(loadContract(spec))).toMatchObject(invalid(message));
  });

  test("reports a compile error as solc prints it, and its place in characters", async () => {
    const source = HEAD + contract("A", "", "/* é😀 */ unknown();");
    const { code, message, details } = await failure(compileSource("A.sol", source));
    expect(code).toBe("compile_failed");
    expect(message).toMatch(/^DeclarationError: Undeclared identifier.*\n --> A\.sol:7:/);
    const start = source.indexOf("unknown");
    expect(details.diagnostics.filter(({ severity }) => severity === "error")).toEqual([
      {
        severity: "error",
        message: "Undeclared identifier.",
        file: "A.sol",
        line: 7,
        column: 15,
        start,
        end: start + 7,
      },
    ]);
  });

  test("locates instructions in the source, after text that is not ASCII", async () => {
    const line = "if (params.length == 0xabcdef) revert();";
    const compiled = JSON.parse(JSON.stringify(await compileSource("A.sol", HEAD + contract("A", "// é😀😀😀", line))));
    const locate = ({ sourceMap }, pc) => {
      const instruction = instructionsOf(sourceMap).find((each) => each.pc === pc);
      return instruction && placeOf(sourceMap, instruction);
    };
    const code = Buffer.from(compiled.sourceMap.runtimeCode, "hex");
    const push = code.indexOf(Buffer.from("62abcdef", "hex"));
    expect(locate(compiled, push)).toEqual({
      file: "A.sol",
      line: 7,
      column: 26,
      text: line,
      code: "0xabcdef) revert();",
    });
    expect(locate(compiled, push + 1)).toBeUndefined();
    // The selector of Panic(uint256) is pushed only by code that the compiler adds.
    const panic = code.indexOf(Buffer.from("634e487b71", "hex"));
    expect(panic).toBeGreaterThan(0);
    expect(locate(compiled, panic)).toBeUndefined();
  });
});

describe("imports", () => {
  const imports = (...paths) => paths.map((path) => `import ${JSON.stringify(path)};\n`).join("");
  const USES_HTTP = contract("A", "", 'Http.Get("", new HttpHeader[](0));');
  const spellings = [
    "./libraries/Http.sol",
    "../libraries/Http.sol",
    ".\\libraries\\Http.sol",
    "assay-vc/contracts/libraries/Http.sol",
    "assay-vc/contracts/assertions/../libraries/Http.sol",
    "../node_modules/assay-vc/contracts/libraries/Http.sol",
  ];

  test("one library under many spellings is one library", async () => {
    const onDisk = fileURLToPath(new URL("../../contracts/libraries/Http.sol", import.meta.url));
    const named = 'import {HttpHeader} from "../../libraries/Http.sol";\n';
    const path = write("spellings/A.sol", HEAD + imports(...spellings, onDisk) + named + USES_HTTP);
    expect((await loadContract(path)).name).toBe("A");
    expect((await compileSource("dir\\A.sol", HEAD + imports(...spellings) + named + USES_HTTP)).name).toBe("A");
  });

  test("finds files beside the contract first, and packages above it, through links too", async () => {
    write("project/src/libraries/Http.sol", "uint256 constant MINE = 1;");
    write("project/node_modules/dep/Dep.sol", 'import "./Inner.sol";');
    write("project/node_modules/dep/Inner.sol", "uint256 constant INNER = 2;");
    write("project/node_modules/@openzeppelin/contracts/utils/Strings.sol", "uint256 constant THEIRS = 3;");
    symlinkSync(join(folder, "project/node_modules/dep"), join(folder, "project/src/linked"), "junction");
    const head = imports(
      "./libraries/Http.sol",
      "dep/Dep.sol",
      "./linked/Inner.sol",
      "@openzeppelin/contracts/utils/Strings.sol",
      "hardhat/console.sol",
    );
    const path = write("project/src/A.sol", HEAD + head + contract("A", "", "console.log(MINE + INNER + THEIRS);"));
    expect((await loadContract(path)).name).toBe("A");
  });

  test("says which import is missing", async () => {
    const { code, message } = await failure(loadContract(write("Lost.sol", imports("./Nowhere.sol"))));
    expect(code).toBe("compile_failed");
    expect(message).toMatch(/Nowhere\.sol" not found: there is no such file beside the contract/);
  });

  test("text with no file reads nothing else on disk", async () => {
    const other = write("Other.sol", "contract Other {}");
    const up = "../".repeat(20);
    for (const path of [
      "./Other.sol",
      other,
      `assay-vc/contracts/${up}${other}`,
      `@openzeppelin/contracts/${up}${other}`,
    ]) {
      const error = await failure(compileSource(join(folder, "A.sol"), HEAD + imports(path) + contract("A")));
      expect(error).toMatchObject({ code: "compile_failed", message: expect.stringContaining("can be imported here") });
    }
  });
});

describe("artifacts", async () => {
  const { abi, bytecode } = await loadContract("A1");
  const hex = toHex(bytecode);
  const load = (artifact) => loadContract(write("Named.json", JSON.stringify(artifact)));

  test("reads Hardhat's and Foundry's", async () => {
    const files = [expect.stringMatching(/Named\.json$/)];
    expect(await load({ contractName: "H", abi, bytecode: hex })).toEqual({ name: "H", abi, bytecode, files });
    expect(await load({ abi, bytecode: { object: hex } })).toEqual({ name: "Named", abi, bytecode, files });
  });

  const unlinked = `${hex}__$${"0".repeat(34)}$__`;
  const linkReferences = { "Far.sol": { Far: [] } };
  test.each([
    ["no bytecode", { abi }, /has no bytecode\. Give/],
    ["null", null, /has no bytecode/],
    ["no ABI", { bytecode: hex }, /has no ABI/],
    ["a broken ABI", { abi: [null, { type: "function", name: "execute", inputs: 1 }], bytecode: hex }, /no function/],
    ["empty bytecode", { abi, bytecode: "0x" }, /abstract or an interface/],
    ["odd hex", { abi, bytecode: `${hex}0` }, /odd number of hex digits/],
    ["Hardhat's links", { abi, bytecode: unlinked, linkReferences }, /unlinked libraries \(Far\)/],
    ["Foundry's links", { abi, bytecode: { object: unlinked, linkReferences } }, /unlinked libraries \(Far\)/],
  ])("refuses %s", async (_, artifact, message) => {
    expect(await failure(load(artifact))).toMatchObject(invalid(message));
  });

  test("refuses a file that is not JSON", async () => {
    expect(await failure(loadContract(write("code.bin", hex)))).toMatchObject(invalid(/is not JSON/));
  });
});

describe("stock", () => {
  test("is found in any case, and names no folder of the machine that built it", async () => {
    expect(stockNames()).toContain("A1");
    const { name, sourceMap } = await loadContract("a1");
    expect(name).toBe("A1");
    for (const { file } of Object.values(sourceMap.sources)) expect(file).toMatch(/^assay-vc\/contracts\//);
  });

  test("solc is loaded only for source, and leaves no handlers on the process", () => {
    const script = `
      import { createRequire } from "node:module";
      import { compileSource, loadContract } from "${new URL("../../dist/solidity/index.js", import.meta.url)}";
      const loaded = () => Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes("soljson"));
      await loadContract("A1");
      const forStock = loaded();
      await compileSource("A.sol", "").catch(() => {});
      const handlers = process.listenerCount("uncaughtException") + process.listenerCount("unhandledRejection");
      console.log(JSON.stringify([forStock, loaded(), handlers]));`;
    const output = execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" });
    expect(JSON.parse(output)).toEqual([false, true, 0]);
  });
});
