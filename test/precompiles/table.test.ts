import { AbiCoder, ZeroAddress } from "ethers";
import { expect, test } from "vitest";
import { define, NOTHING } from "../../src/precompiles/define.js";
import { precompiles } from "../../src/precompiles/table.js";

test("no two precompiles share an address, which would hide one of them", () => {
  const hidden = precompiles.filter((each) => precompiles.findLast(({ address }) => address === each.address) !== each);
  expect(hidden.map(({ name }) => name)).toEqual([]);
});

test.each([
  ["address", ZeroAddress],
  ["bool", false],
  ["int64", 0],
  ["string", ""],
  ["bytes", "0x"],
  ["bytes4", "0x00000000"],
  ["string[]", []],
  ["(address,uint8)", [ZeroAddress, 0]],
])("a precompile that finds no %s gives false and that type's zero", async (output, zero) => {
  const { call } = define({ address: 9999, name: "Test.find", input: "", output, run: () => NOTHING });
  expect(`0x${Buffer.from(await call(new Uint8Array())).toString("hex")}`).toBe(
    AbiCoder.defaultAbiCoder().encode(["bool", output], [false, zero]),
  );
});
