import { Wallet } from "ethers";
import { expect, test } from "vitest";
import { parseIdentity } from "../../src/identity/identity.js";
import { isSignedBy } from "../../src/identity/signatures.js";
import { walletFromKey } from "../../src/identity/wallets.js";

const EVM = "did:litentry:evm:0x1a642f0e3c3af545e7acbd38b07251b3990914f1";
const SUBSTRATE = "did:litentry:substrate:0xd4e35b16ec6b417386b948e7eaf5cc642a243096cecf366e6313689b90969f42";
const MINT = "EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v";

test.each([
  ["0x1a642f0E3c3aF545E7AcBD38b07251B3990914F1", EVM],
  [" 1A642F0E3C3AF545E7ACBD38B07251B3990914F1\n", EVM],
  ["did:litentry:evm:0x1A642F0E3C3AF545E7ACBD38B07251B3990914F1", EVM],
  ["15p8h3KAmkREatSn2e9TkD7ALJDo5UXZC56q7Bat2QQdxRgn", SUBSTRATE],
  ["substrate:jcS3pqDZ5mnXNxkLTBM3kHa5ypL4pSi39CWGoCASC51onUzHW", SUBSTRATE],
  [MINT, `did:litentry:solana:${MINT}`],
  ["twitter:@Some_Name", "did:litentry:twitter:some_name"],
  ["email:Me@Example.com", "did:litentry:email:me@example.com"],
  [`bitcoin:02${"AB".repeat(32)}`, `did:litentry:bitcoin:0x02${"ab".repeat(32)}`],
])("%j is %s", (typed, did) => {
  expect(parseIdentity(typed).did).toBe(did);
  expect(parseIdentity(did).did).toBe(did);
});

test.each([
  ["", "Give a DID"],
  ["did:key:z6Mk", "the kind is one of"],
  ["did:litentry:evm:0x123", "must be 40 hex digits, not 3"],
  [`0x${"ab".repeat(32)}`, "put the kind first"],
  ["15p8h3KAmkREatSn2e9TkD7ALJDo5UXZC56q7Bat2QQdxRgm", "checksum"],
  ["bc1qw508d6qejxtdg4y5r3zarvary0c5xw7kv8f3t4", "compressed public key"],
  ["twitter:a/../b", "letters, digits and underscores"],
  ["discord:a:b", "no colon"],
  [`github:${"a".repeat(65)}`, "1 to 64 bytes"],
])("%j is refused", (typed, message) => {
  expect(() => parseIdentity(typed)).toThrow(
    expect.objectContaining({ code: "invalid_input", message: expect.stringContaining(message) }),
  );
});

test("an EVM wallet signs as ethers does", async () => {
  const key = `0x${"01".repeat(32)}`;
  const signature = await new Wallet(key).signMessage("héllo\n");
  expect(walletFromKey(key).identity).toBe(EVM);
  expect(await walletFromKey(key).signMessage("héllo\n")).toBe(signature);
  expect(await isSignedBy(parseIdentity(EVM), "héllo\n", signature)).toBe(true);
  expect(await isSignedBy(parseIdentity(EVM), "hello\n", signature)).toBe(false);
  expect(await isSignedBy(parseIdentity(EVM), "héllo\n", "0x00")).toBe(false);
});
