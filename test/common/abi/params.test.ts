import { AbiCoder, hexlify } from "ethers";
import { expect, test } from "vitest";
import { encodeAsDeclared } from "../../../src/common/abi/declared-params.js";

const encoded = (...typed) => hexlify(encodeAsDeclared(typed));

test("typed text is encoded as ethers encodes it", () => {
  const address = `0x${"ab".repeat(20)}`;
  expect(
    encoded(
      "bean",
      "https://a.example",
      "string:uint8:1",
      "uint:7",
      "int8:-128",
      "bool:TRUE",
      `address:${"AB".repeat(20)}`,
      "bytes2:0x0102",
      'uint8[]:[1,"2"]',
    ),
  ).toBe(
    AbiCoder.defaultAbiCoder().encode(
      ["string", "string", "string", "uint256", "int8", "bool", "address", "bytes2", "uint8[]"],
      ["bean", "https://a.example", "uint8:1", 7, -128, true, address, "0x0102", [1, 2]],
    ),
  );
});

test.each([
  ["uint8:256", "in range"],
  ["uint256:-1", "in range"],
  ["uint256:1,000", "no separators"],
  ["uint256:", "whole number"],
  ["uint7:1", "not a parameter type"],
  ["bool:yes", "true or false"],
  ["bytes:abc", "odd number"],
  ["uint256[]:[9007199254740993]", "large numbers as text"],
])("%s is refused", (typed, message) => expect(() => encoded(typed)).toThrow(message));
