import { createEVM } from "@ethereumjs/evm";
import { hexlify, Interface } from "ethers";
import { afterAll, expect, test } from "vitest";
import { defaultLimits } from "../../src/common/limits.js";
import { compileSource } from "../../src/solidity/index.js";
import { reply, startProvider } from "../support/provider.js";
import { ALICE, run } from "../support/run.js";
import { hasShared, readShared } from "../support/shared.js";
import { assertion, compileAll } from "../support/solidity.js";

const rows = Array.from({ length: 2000 }, (_, count) => ({ count, note: "x".repeat(80) }));
const huge = JSON.stringify({ filler: "x".repeat(defaultLimits.replyBytes - 100), last: 42 });

const provider = await startProvider(({ url, headers }) => {
  if (url === `/member?account=${ALICE.split(":")[3]}`) return { member: headers.authorization === "Bearer sesame" };
  return { "/price": { value: "123456789.123456789" }, "/rows": rows, "/huge": reply(200, huge) }[url] ?? reply(404);
});
afterAll(() => provider.close());

// The provider's URL is the first secret, so that the compiled contracts do not depend on its port.
const url = (path) => `string(abi.encodePacked(secrets[0], ${path}))`;
const runWithProvider = (contract) =>
  run(contract, { secrets: [provider.url, "Bearer sesame"], allowHosts: [provider.host] });

const contracts = await compileAll({
  Member: assertion(`
    (, string memory account) = Utils.identityToString(Web3Networks.Ethereum, identities[0].value);
    HttpHeader[] memory headers = new HttpHeader[](1);
    headers[0] = HttpHeader("Authorization", secrets[1]);
    (bool found, bool member) = Http.GetBool(${url('"/member?account=", account')}, "/member", headers);
    value = found && member;`),
  Price: assertion(`
    (bool found, string memory price) = Http.GetString(${url('"/price"')}, "/value", new HttpHeader[](0));
    (bool parsed, uint256 scaled) = Utils.parseDecimal(price, 9);
    (text, value) = (Strings.toString(scaled), found && parsed);`),
  Sum: assertion(`
    (, string memory json) = Http.Get(${url('"/rows"')}, new HttpHeader[](0));
    (, int64 length) = Json.getArrayLen(json, "");
    int64 total = 0;
    for (uint256 i = 0; i < uint256(int256(length)); i++) {
      (bool found, int64 count) = Json.getI64(json, string(abi.encodePacked("/", Strings.toString(i), "/count")));
      if (found) total += count;
    }
    text = Strings.toStringSigned(total);`),
  Huge: assertion(`
    string memory json = Http.mustGet(${url('"/huge"')}, new HttpHeader[](0));
    text = Strings.toString(bytes(json).length);
    value = Json.mustGetI64(json, "/last") == 42;`),
  Console: assertion('Logging.info("before"); _trace();', {
    members: 'function _trace() private pure { console.log("seen", 7, true); console.logInt(-1); }',
  }),
  OnAChain: assertion(`
    if (params[0] == 0) Http.GetBool("https://example.com", "", new HttpHeader[](0));
    else if (params[0] == 0x01) Http.Get("https://example.com", new HttpHeader[](0));
    else if (params[0] == 0x02) Json.getBool("true", "");
    else Logging.info("hello");`),
  // As in existing contracts: relative imports, state named `assertions`, `schema_url`, and functions that are not view.
  OldStyle: `pragma solidity ^0.8.8;
    import "@openzeppelin/contracts/utils/Strings.sol";
    import "../libraries/AssertionLogic.sol";
    import "./libraries/Utils.sol";
    import "../DynamicAssertion.sol";
    contract OldStyle is DynamicAssertion {
      string[] assertions;
      function parse(string memory text) internal returns (uint256 number) { (, number) = Utils.parseInt(text); }
      function execute(Identity[] memory identities, string[] memory, bytes memory)
        public override returns (string memory, string memory, string[] memory, string memory, bool)
      {
        schema_url = "https://example.com/old.json";
        string memory bound = Strings.toString(parse("12"));
        assertions.push(AssertionLogic.toString(AssertionLogic.newConditionWithoutSubCc("$n", AssertionLogic.Op.LessEq, bound)));
        return ("Old", "Old", assertions, schema_url, Identities.is_evm(identities[0]));
      }
    }`,
});

test.skipIf(!hasShared)("the template of Litentry's guide runs as it stands", async () => {
  const [template] = /^pragma solidity.*?^}/ms.exec(readShared("background/litentry-writing-a-contract.txt"));
  const { outcome } = await run(await compileSource("SampleContract.sol", template));
  expect(outcome).toMatchObject({
    description: "Some description",
    type: "Some assertion type",
    assertions: [{ and: [{ src: "$some_key", op: "==", dst: "true" }] }],
    value: true,
  });
});

test("a contract in the style of Litentry's runs", async () => {
  expect((await run(contracts.OldStyle)).outcome).toMatchObject({
    assertions: [{ src: "$n", op: "<=", dst: "12" }],
    schemaUrl: "https://example.com/old.json",
    value: true,
  });
});

test("asks an API about an account, with a secret in a header", async () => {
  expect((await runWithProvider(contracts.Member)).outcome?.value).toBe(true);
});

test("scales a decimal from a reply", async () => {
  const { outcome } = await runWithProvider(contracts.Price);
  expect(outcome).toMatchObject({ description: "123456789123456789", value: true });
});

test("sums 2,000 rows of a 200 KB reply, in a tenth of the default gas", async () => {
  expect(JSON.stringify(rows).length).toBeGreaterThan(200_000);
  const { outcome, error, stats } = await runWithProvider(contracts.Sum);
  expect(error).toBeUndefined();
  expect(outcome.description).toBe(String((1999 * 2000) / 2));
  expect(stats.gas).toBeLessThan(defaultLimits.runGas / 10);
});

test("reads the end of a reply of nearly 4 MiB within the default limits", async () => {
  const { outcome, error } = await runWithProvider(contracts.Huge);
  expect(error).toBeUndefined();
  expect(outcome).toMatchObject({ description: String(huge.length), value: true });
});

test("console.log joins the log, even from a pure function", async () => {
  expect((await run(contracts.Console)).logs).toMatchObject([
    { level: "INFO", text: "before" },
    { level: "DEBUG", text: "seen 7 true" },
    { level: "DEBUG", text: "-1" },
  ]);
});

test.each([
  ["0x00", 1001n],
  ["0x01", 1006n],
  ["0x02", 1102n],
  ["0x03", 1050n],
])("on an EVM without precompiles, call %s reverts and names address %s", async (params, address) => {
  const { abi, bytecode } = contracts.OnAChain;
  const coder = new Interface(abi);
  const evm = await createEVM();
  const { createdAddress: to } = await evm.runCall({ data: bytecode });
  const data = Buffer.from(coder.encodeFunctionData("execute", [[], [], params]).slice(2), "hex");
  const { execResult } = await evm.runCall({ to, data });
  expect(execResult.exceptionError?.error).toBe("revert");
  const error = coder.parseError(hexlify(execResult.returnValue));
  expect([error.name, ...error.args]).toEqual(["PrecompileMissing", address]);
});
