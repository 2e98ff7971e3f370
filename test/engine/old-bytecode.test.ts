import { AbiCoder, getBytes } from "ethers";
import oldSolc from "solc-0.8.11";
import { afterAll, expect, test } from "vitest";
import { startProvider } from "../support/provider.js";
import { run } from "../support/run.js";

const HEAD = "struct Id { uint32 kind; bytes value; uint32[] networks; } struct Header { string name; string value; }";
const EXECUTE = `function execute(Id[] memory, string[] memory, bytes memory params) public
  returns (string memory text, string memory, string[] memory clauses, string memory, bool value)`;

// Calls the precompiles as contracts built for Litentry's worker do: by CALL, into a buffer of 4,096 bytes.
const source = `pragma solidity 0.8.11; ${HEAD}
contract Raw {
  function ask(uint256 target, bytes memory input) private returns (bool ok, uint256 word, string memory text) {
    assembly {
      let buffer := mload(0x40)
      if iszero(call(not(0), target, 0, add(input, 32), mload(input), buffer, 4096)) { revert(0, 0) }
      mstore(0x40, add(buffer, 4096))
      ok := mload(buffer)
      word := mload(add(buffer, 32))
      text := add(buffer, 64)
    }
  }
  ${EXECUTE} {
    (, , string memory json) = ask(1006, abi.encode(string(params), new Header[](0)));
    (, uint256 count, ) = ask(1101, abi.encode(json, "/count"));
    (, , text) = ask(1100, abi.encode(json, "/name"));
    value = count == 3;
    clauses = new string[](1);
    clauses[0] = '{"src":"$count","op":"==","dst":"3"}';
  }
}
contract Window {
  ${EXECUTE} {
    (string memory url, uint256 window, uint256 then) = abi.decode(params, (string, uint256, uint256));
    bytes memory input = abi.encode(url, new Header[](0));
    bytes memory buffer = new bytes(8192);
    assembly {
      pop(staticcall(gas(), 1006, add(input, 32), mload(input), add(buffer, 32), window))
      if eq(then, 2) { pop(staticcall(gas(), 4, 0, 0, 0, 0)) }
      if gt(then, 0) { returndatacopy(add(buffer, 32), 0, returndatasize()) }
    }
    for (uint256 i = 4000; i < 5200; i++) if (buffer[i] == "3") value = true;
    clauses = new string[](0);
  }
}
contract Large {
  mapping(uint256 => uint256) table;
  constructor() { for (uint256 i = 0; i < 1600; i++) table[i] = i + 1; }
  function padding() public pure returns (string memory) { return "${"0123456789".repeat(10_100)}"; }
  ${EXECUTE} { value = table[1599] == 1600; text = padding(); }
}`;
const settings = { optimizer: { enabled: false }, outputSelection: { "*": { "*": ["evm.bytecode.object"] } } };
const output = JSON.parse(
  oldSolc.compile(JSON.stringify({ language: "Solidity", sources: { "Old.sol": { content: source } }, settings })),
);
const contract = (name) => ({ bytecode: getBytes(`0x${output.contracts["Old.sol"][name].evm.bytecode.object}`) });

const provider = await startProvider(({ url }) => ({
  filler: "x".repeat(Number(url.slice(1))),
  count: 3,
  name: "bean",
}));
afterAll(provider.close);
const raw = (fillerLength) =>
  run(contract("Raw"), { params: Buffer.from(`${provider.url}/${fillerLength}`), allowHosts: [provider.host] });

test("unoptimized bytecode that calls the precompiles raw runs unchanged", async () => {
  expect((await raw(3900)).outcome).toMatchObject({ description: "bean", value: true });
});

test("a reply that its fixed buffer cuts short is refused, not counted as zero", async () => {
  expect((await raw(5000)).error).toMatchObject({
    code: "limit_exceeded",
    message: expect.stringContaining("fixed return buffer"),
  });
});

const [SCAN, COPY, CALL_THEN_COPY] = [0, 1, 2];
function throughWindow(window, then, options = {}) {
  const params = AbiCoder.defaultAbiCoder().encode(
    ["string", "uint256", "uint256"],
    [`${provider.url}/5000`, window, then],
  );
  return run(contract("Window"), { params: getBytes(params), allowHosts: [provider.host], ...options });
}
// The flag, an offset, a length, and the reply without its padding.
const WHOLE = 96 + 5000 + '{"filler":"","count":3,"name":"bean"}'.length;

test.each([
  ["scanned in Solidity", 4096, SCAN, {}],
  ["under tolerated failures", 4096, SCAN, { tolerateFailures: true }],
  ["by one byte", WHOLE - 1, SCAN, {}],
  ["and copied only after another call", 4096, CALL_THEN_COPY, {}],
])("a result that is cut, %s, is refused", async (_, window, then, options) => {
  expect((await throughWindow(window, then, options)).error).toMatchObject({
    code: "limit_exceeded",
    message: expect.stringContaining(`fixed return buffer of ${window}`),
  });
});

test.each([
  ["is copied whole afterwards", 4096, COPY, true],
  ["loses only its padding", WHOLE, SCAN, true],
  ["is asked only for its flag", 32, SCAN, false],
])("a long result that %s is not cut", async (_, window, then, value) => {
  expect((await throughWindow(window, then)).outcome.value).toBe(value);
});

test("a 100 KB contract whose constructor burns 35 million gas runs", async () => {
  expect(contract("Large").bytecode.length).toBeGreaterThan(100_000);
  // Each of its 1,600 new slots costs 22,100 gas.
  expect((await run(contract("Large"), { limits: { constructorGas: 35_000_000 } })).error.code).toBe("limit_exceeded");
  expect((await run(contract("Large"))).outcome).toMatchObject({
    value: true,
    description: "0123456789".repeat(10_100),
  });
});
