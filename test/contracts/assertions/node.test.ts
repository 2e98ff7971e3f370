import { concat, getAddress, Interface, parseUnits, toQuantity } from "ethers";
import { afterAll, describe, expect, test } from "vitest";
import { compileUnits } from "../../../src/solidity/compile.js";
import { startAnvil } from "../../support/anvil.js";
import { evm } from "./fakes.js";
import { encode, holding, rangeOf, runStock } from "./support.js";

const source = (body) => `// SPDX-License-Identifier: MIT\npragma solidity ^0.8.20;\n${body}`;
const { output } = compileUnits({
  Coin: source(`import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
    contract Coin is ERC20("Coin", "COIN") {
      uint8 private immutable _decimals;
      constructor(uint8 places) { _decimals = places; }
      function decimals() public view override returns (uint8) { return _decimals; }
      function mint(address to, uint256 units) external { _mint(to, units); }
    }`),
  Collection: source(`import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";
    contract Collection is ERC721("Collection", "NFT") {
      function mint(address to, uint256 id) external { _mint(to, id); }
    }`),
  Agreeable: source(`contract Agreeable {
      fallback(bytes calldata) external returns (bytes memory) { return abi.encode(1); }
    }`),
});

const [ethereum, bsc] = await Promise.all([startAnvil(), startAnvil()]);
afterAll(() => Promise.all([ethereum.close(), bsc.close()]));
const options = { node: ethereum.url, secrets: [`BSC_RPC=${bsc.url}`], allowHosts: [new URL(bsc.url).host] };

const deploy = async (chain, name, args = "0x") =>
  (await chain.transact({ data: concat([`0x${output.contracts[name][name].evm.bytecode.object}`, args]) }))
    .contractAddress;
const minting = new Interface(["function mint(address, uint256)"]);
const mint = (chain, to, ...args) => chain.transact({ to, data: minting.encodeFunctionData("mint", args) });

/** Deploys a token, and puts its code at the address that the table names. */
async function tokenAt(chain, address, decimals) {
  const deployed = await deploy(chain, "Coin", encode(["uint8"], [decimals]));
  await chain.call("anvil_setCode", address, await chain.call("eth_getCode", deployed, "latest"));
  return (account, amount) => mint(chain, address, account, parseUnits(amount, decimals));
}

const USDT = "0xdac17f958d2ee523a2206206994597c13d831ec7";
const giveUsdt = await tokenAt(ethereum, USDT, 6);
const giveBscUsdt = await tokenAt(bsc, "0x55d398326f99059ff775485246999027b3197955", 18);
const giveWbtc = await tokenAt(ethereum, "0x2260fac5e5542a773aa44fbcfedf7c193bc2c599", 8);
const giveBscEth = await tokenAt(bsc, "0x2170ed0880ac9a755fd29b2688956bd959f933f8", 18);
const collection = await deploy(ethereum, "Collection");

describe("TokenHoldingAmount", () => {
  const range = async (token, ...identities) => rangeOf(await holding(token, { ...options, identities }));

  test("adds 6 and 18 decimals, over accounts and networks, to the last unit", async () => {
    const other = "0xfedcba9876543210fedcba9876543210fedcba98";
    expect(await range("usdt", evm(1), other)).toBe(">= 0, < 1: false");
    await giveUsdt(evm(1), "49.999999");
    await giveBscUsdt(other, "0.000000999999999999");
    expect(await range("usdt", evm(1), other)).toBe(">= 1, < 50: true");
    await giveBscUsdt(evm(1), "0.000000000000000001");
    expect(await range("usdt", evm(1), other)).toBe(">= 50, < 100: true");
  });

  test("reads 8 decimals", async () => {
    await giveWbtc(evm(2), "0.00000001");
    expect(await range("wbtc", evm(2))).toBe("> 0, < 0.001: true");
    await giveWbtc(evm(2), "0.05");
    expect(await range("wbtc", evm(2), getAddress(evm(2)))).toBe(">= 0.001, < 0.1: true");
  });

  test("adds a chain's own coin to its token on another chain", async () => {
    await ethereum.transact({ to: evm(3), value: toQuantity(parseUnits("1")) });
    await giveBscEth(evm(3), "0.2");
    expect(await range("eth", evm(3))).toBe(">= 1.2, < 3: true");
  });

  test("refuses when the node's chain does not have the token", async () => {
    const { error } = await holding("shib", options);
    expect(error).toMatchObject({ code: "provider_failed", message: expect.stringContaining("its result is empty") });
  });
});

describe("NftHolder", () => {
  const nft = (params, ...identities) => runStock("NftHolder", { ...options, params, identities });

  test("finds a token in any account, with the collection as text or as an address", async () => {
    await mint(ethereum, collection, evm(5), 1);
    expect((await nft(["ethereum", collection], evm(4))).outcome.value).toBe(false);
    for (const params of [
      ["ETHEREUM", getAddress(collection)],
      ["ethereum", collection.slice(2)],
      encode(["string", "address"], ["Ethereum", collection]),
    ]) {
      expect((await nft(params, evm(4), evm(5))).outcome).toMatchObject({
        type: "NFT Holder",
        assertions: [
          {
            and: [
              { src: "$network", op: "==", dst: "Ethereum" },
              { src: "$collection", op: "==", dst: collection },
              { src: "$holding_amount", op: ">", dst: "0" },
            ],
          },
        ],
        value: true,
      });
    }
  });

  test("refuses an ERC-20, an address without code, the wrong network, and a contract that agrees to anything", async () => {
    await giveUsdt(evm(6), "1");
    const agreeable = await deploy(ethereum, "Agreeable");
    for (const params of [
      ["ethereum", USDT],
      ["ethereum", evm(7)],
      ["bsc", collection],
      ["ethereum", agreeable],
    ]) {
      const { error } = await nft(params, evm(6));
      expect(error).toMatchObject({
        code: "contract_reverted",
        message: expect.stringContaining("no ERC-721 contract"),
      });
    }
  });
});
