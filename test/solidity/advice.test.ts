// What an author is told about the libraries that a compilation used.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { loadContract } from "../../src/solidity/index.js";
import { contract, failure, HEAD, write } from "./support.js";

let projects = 0;
function load(files, imports, { head = HEAD, members = "", body = "" } = {}) {
  const project = `project${++projects}`;
  for (const [name, text] of Object.entries(files)) write(`${project}/${name}`, text);
  const lines = imports.map((path) => `import "${path}";\n`).join("");
  return loadContract(write(`${project}/A.sol`, head + lines + contract("A", members, body)));
}
const ours = (name) => readFileSync(new URL(`../../contracts/${name}`, import.meta.url), "utf8");

describe("libraries", () => {
  const http = { "libraries/Http.sol": "library Http {}" };

  test.each([
    ["a missing one", http, ["./libraries/Http.sol", "./libraries/Json.sol"], "Http"],
    [
      "one that the author's imports",
      { "libraries/Http.sol": 'import "./Json.sol"; library Http {}' },
      ["./libraries/Http.sol"],
      "Http",
    ],
    ["one imported by its package", http, ["./libraries/Http.sol", "assay-vc/contracts/libraries/Json.sol"], "Http"],
    [
      "one beside a copy in another folder",
      { "Http.sol": "library Http {}" },
      ["./Http.sol", "./libraries/Json.sol"],
      "Http",
    ],
    [
      "one missing among other names",
      { "libraries/Mine.sol": "library Mine {}" },
      ["./libraries/Mine.sol", "./libraries/Json.sol"],
      "Mine",
    ],
  ])("a mix is told when ours is %s", async (_, files, imports, theirs) => {
    expect((await load(files, imports)).warnings).toEqual([
      expect.stringMatching(
        `mixes your \\S*/${theirs}\\.sol with Assay's DynamicAssertion.sol, Identities.sol, Json.sol,`,
      ),
    ]);
  });

  test("a mix is told when it fails to compile", async () => {
    const files = { "libraries/Identities.sol": "struct Identity { uint32 kind; }" };
    const { message } = await failure(load(files, ["./libraries/Identities.sol"]));
    expect(message).toMatch(/already declared.*mixes your \S*Identities\.sol with Assay's/s);
  });

  test("nothing is told of ours alone, the author's alone, or a library that is no namesake", async () => {
    const copies = Object.fromEntries(
      ["DynamicAssertion.sol", "libraries/Identities.sol"].map((name) => [name, ours(name)]),
    );
    const head = 'import "assay-vc/contracts/DynamicAssertion.sol";';
    for (const loaded of [
      await load({}, ["./libraries/Json.sol", "@openzeppelin/contracts/utils/Base64.sol"]),
      await load({ ...copies, ...http }, ["./libraries/Http.sol"]),
      await load({ "libraries/Mine.sol": "library Mine {}" }, ["./libraries/Mine.sol"], { head }),
    ]) {
      expect(loaded.warnings).toBeUndefined();
    }
  });
});

describe("OpenZeppelin", () => {
  const STRINGS = "@openzeppelin/contracts/utils/Strings.sol";

  test.each([
    ["Strings.toString(int64)", [STRINGS], { body: "Strings.toString(int64(1));" }],
    ["toString as a member", [STRINGS], { members: "using Strings for int64;", body: "int64(1).toString();" }],
    ["a file that 5 lacks", ["@openzeppelin/contracts/utils/math/SafeMath.sol"], {}],
  ])("%s says to install 4.9", async (_, imports, options) => {
    expect(await failure(load({}, imports, options))).toMatchObject({
      code: "compile_failed",
      message: expect.stringContaining("npm install @openzeppelin/contracts@4.9"),
    });
  });

  test("another error does not", async () => {
    const { message } = await failure(load({}, [STRINGS], { body: "Strings.toString(1); uint256 n = int64(1);" }));
    expect(message).toContain("int64");
    expect(message).not.toContain("OpenZeppelin");
  });
});
