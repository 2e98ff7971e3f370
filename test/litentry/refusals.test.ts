// A refusal reaches the client with its cause.
import { expect, test } from "vitest";
import { assertion, compileAll } from "../support/solidity.js";
import { startWorker } from "../support/worker.js";
import { bitcoin, evm, substrate } from "./accounts.js";
import { connect, dynamic, SAFE, signedProof } from "./client.js";

const [CALLER, ABSENT] = ["01", "02"].map((byte) => byte.repeat(20));
const worker = await startWorker({ litentryPort: 0 });
const wire = await connect(worker.litentryUrl);

const whole = (text) => [{ place: [0, 0], error: { UnexpectedCall: text } }];

test.each([
  ["link", "LinkIdentityFailed", (other) => [other.who, signedProof(other, "Token: 0x00"), "0x"]],
  ["deactivate", "DeactivateIdentityFailed", (other) => [other.who]],
  ["activate", "ActivateIdentityFailed", (other) => [other.who]],
  ["setNetworks", "SetIdentityNetworksFailed", (other) => [other.who, "0x07"]],
])("a wrongly signed %s says so, and keeps the nonce", async (name, failure, fieldsOf) => {
  const owner = evm();
  const { error } = await wire.graphCall(name, owner, fieldsOf(evm()), { signedBy: evm() });
  expect(error).toEqual({
    [failure]: { StfError: "The call's signature is not its signer's, or was made for another call or worker." },
  });
  expect(await wire.nonceOf(owner)).toBe(0);
});

test("an empty batch is called empty, whichever words were signed", async () => {
  for (const count of ["0 secure credentials", "0 secure credential", "1 secure credential"]) {
    const prefix = `We are going to help you generate ${count}. ${SAFE}`;
    expect(await wire.requestVc(evm(), [], { prefix })).toEqual(whole("The batch is empty. Name an assertion."));
  }
});

test("a batch that is not empty must be signed with its own count", async () => {
  const prefix = `We are going to help you generate 2 secure credentials. ${SAFE}`;
  expect(await wire.requestVc(evm(), [dynamic(ABSENT)], { prefix })).toEqual([
    { place: [0, 0], error: "SignatureVerificationFailed" },
  ]);
});

test("a request for credentials that is past a limit names it", async () => {
  expect(await wire.requestVc(evm(), dynamic(ABSENT, `0x${"00".repeat(1025)}`))).toEqual(
    whole("The call cannot be decoded: the params value is over 1024 bytes."),
  );
  expect(await wire.requestVc(evm(), Array(129).fill(dynamic(ABSENT)))).toEqual(
    whole("The call cannot be decoded: there are over 128 assertions."),
  );
});

test.each([
  ["substrate", substrate],
  ["bitcoin", bitcoin],
])("a long %s DID leaves room for what is wrong with it", async (kind, account) => {
  const other = account();
  const [key] = Object.values<string>(other.who);
  expect((await wire.graphCall("activate", evm(), [other.who])).error).toEqual({
    ActivateIdentityFailed: {
      StfError: `did:litentry:${kind}:${key.slice(0, 8)}...${key.slice(-4)} is not in this graph.`,
    },
  });
});

test("an assertion whose callee is absent is not itself called absent", async () => {
  const { Caller } = await compileAll({
    Caller: assertion(`Assertions.run(bytes20(hex"${ABSENT}"), "");`, { name: "Caller" }),
  });
  await worker.operator.deploy({ id: CALLER, name: "Caller", bytecode: Caller.bytecode });
  const [{ error }] = await wire.requestVc(evm(), dynamic(CALLER));
  expect(error).toEqual({
    AssertionBuildFailed: { Of: [dynamic(CALLER), { StfError: `No assertion has the id ${ABSENT}.` }] },
  });
});
