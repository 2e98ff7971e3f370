// Measures how a run's time grows with ten times as many JSON rows, identities, storage slots or bytes of code.
// The time should grow at most about tenfold, and not at all where the run does the same work.

import { toBeHex } from "ethers";
import { encodeParams } from "../dist/common/abi/params.js";
import { Engine } from "../dist/engine/engine.js";
import { loadContract } from "../dist/solidity/index.js";
import { answering, compile, runner } from "./fixtures.mjs";
import { figure, median, printTable, race, summary } from "./measure.mjs";

const GET = 'Http.mustGet("https://rows.example/", new HttpHeader[](0))';
const SUM = `uint256 count = Json.mustGetArrayLen(json, ""); int64 total;
  for (uint256 i; i < count; i++) total += Json.mustGetI64(json, string.concat("/", Strings.toString(i), "/count")); value = total > 0;`;
const WORK = "uint256 sum; for (uint256 i; i < 50; i++) sum += table[i]; value = sum > 0;";

export default async function scaling() {
  const engine = new Engine();
  const [byText, byHandle, token] = [
    await compile(`string memory json = ${GET}; ${SUM}`),
    await compile(`Json.Handle json = Json.mustParse(${GET}); ${SUM}`),
    await loadContract("TokenHoldingAmount"),
  ];
  const rows = (contract) => (count) => {
    const reply = answering(JSON.stringify(Array(count).fill({ count: 1, padding: "x".repeat(75) })));
    return runner(engine, contract, { transport: async () => reply });
  };
  const table = "mapping(uint256 => uint256) table;";
  const cases = [
    ["Rows of 100 bytes, read from text", 200, rows(byText)],
    ["Rows of 100 bytes, read by handle", 200, rows(byHandle)],
    [
      "Identities, for usdc",
      6,
      (count) =>
        runner(engine, token, {
          params: encodeParams([{ type: "string", value: "usdc" }]),
          identities: Array.from({ length: count }, (_, index) => toBeHex(index + 1, 20)),
        }),
    ],
    [
      "Storage slots, of which 50 are read",
      500,
      async (count) =>
        runner(
          engine,
          await compile(WORK, `${table} constructor() { for (uint256 i; i < ${count}; i++) table[i] = 1; }`),
        ),
    ],
    [
      "Bytes of code that is not run",
      20_000,
      async (count) =>
        runner(
          engine,
          await compile(
            WORK,
            `${table} function idle() external pure returns (bytes memory) { return hex"${"5b".repeat(count)}"; }`,
          ),
        ),
    ],
  ];
  const results = [];
  for (const [name, count, prepare] of cases) {
    const isLong = !/slots|code/.test(name);
    const { small, large } = await race(
      { small: await prepare(count), large: await prepare(count * 10) },
      isLong ? { rounds: 5, calls: 2, warmUp: 3 } : {},
    );
    results.push([
      name,
      `${count} → ${count * 10}`,
      summary(small),
      summary(large),
      figure(median(large) / median(small)),
    ]);
  }
  printTable("Ten times as much", ["Of", "Count", "ms before", "ms after", "Ratio"], results);
  await engine.close();
}
