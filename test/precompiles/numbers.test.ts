import { FixedNumber, formatUnits, MaxUint256 } from "ethers";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseDecimal, parseHex, parseInteger } from "../../src/precompiles/numbers.js";

const seeded = { seed: 20241001, numRuns: 500 };
const uint256 = fc.bigInt({ min: 0n, max: MaxUint256 });

test.each([
  ["1.239", 2, 123n],
  ["1.5e-3", 6, 1500n],
  ["0.15", 1, 1n],
  ["123456789.123456789", 9, 123456789123456789n],
  ["1", 30, 10n ** 30n],
  ["1E+2", 0, 100n],
  [".5", 1, 5n],
  ["0.999999", 0, 0n],
  ["0e999999999999", 18, 0n],
  ["1e-999999999999", 18, 0n],
  [`${"0".repeat(200)}7`, 0, 7n],
  [String(MaxUint256), 0, MaxUint256],
])("parseDecimal(%s, %d)", (text, decimals, expected) => {
  expect(parseDecimal(text, decimals)).toBe(expected);
});

test.each([
  "",
  ".",
  "-1",
  "-0",
  "+1",
  "1,000",
  "1_000",
  " 1",
  "1\n",
  "1.2.3",
  "e5",
  "1e",
  "0x10",
  "NaN",
  "١",
  "1e78",
  "1e99999999999",
  String(MaxUint256 + 1n),
])("parseDecimal refuses %j", (text) => expect(parseDecimal(text, 0)).toBeUndefined());

test("parseDecimal reads back whatever ethers formats", () => {
  fc.assert(
    fc.property(
      uint256,
      fc.nat(77),
      (units, decimals) => parseDecimal(formatUnits(units, decimals), decimals) === units,
    ),
    seeded,
  );
});

test("parseDecimal cuts surplus digits, and never rounds up", () => {
  fc.assert(
    fc.property(uint256, fc.nat(40), fc.nat(30), (units, decimals, surplus) => {
      const text = FixedNumber.fromValue(units, decimals + surplus, `ufixed512x${decimals + surplus}`).toString();
      return parseDecimal(text, decimals) === units / 10n ** BigInt(surplus);
    }),
    seeded,
  );
});

test("an exponent moves the point", () => {
  fc.assert(
    fc.property(uint256, fc.nat(60), (units, shift) => parseDecimal(`${units}e-${shift}`, shift) === units),
    seeded,
  );
});

test("whole numbers and hex are read up to the largest uint256", () => {
  expect([parseInteger(String(MaxUint256)), parseHex("f".repeat(64)), parseHex("0x3B9ACA00"), parseHex("a")]).toEqual([
    MaxUint256,
    MaxUint256,
    10n ** 9n,
    10n,
  ]);
  for (const text of ["", "1.0", "-1", "1e3", String(MaxUint256 + 1n)]) expect(parseInteger(text)).toBeUndefined();
  for (const text of ["", "0x", "0xg", "-0x1", `1${"0".repeat(64)}`]) expect(parseHex(text)).toBeUndefined();
});
