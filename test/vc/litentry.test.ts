import { createPublicKey, verify } from "node:crypto";
import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { createIssuer } from "../../src/issuing/keys.js";
import { parseVc, validateVc } from "../../src/verifier/node.js";
import { issueLitentry } from "../support/litentry.js";
import { encode } from "../support/probe.js";
import { ALICE, run } from "../support/run.js";
import { hasShared, readShared, sharedPath } from "../support/shared.js";
import { compileAll } from "../support/solidity.js";

const issuer = createIssuer(Buffer.alloc(32, 7), { name: "Test", endpoint: "https://worker.example" });
const other = createIssuer(Buffer.alloc(32, 8), { name: "Test", endpoint: "https://worker.example" });
const outcome = {
  description: "é",
  type: "T",
  assertions: [{ src: "$a", op: "==", dst: "b" }],
  schemaUrl: "urn:s",
  value: false,
};
const issue = (by = issuer, now = new Date()) => issueLitentry(outcome, ALICE, by, now);
const failed = async (credential, options = { trust: [issuer.did] }) =>
  (await validateVc(credential, options)).stages.find(({ result }) => result === "failed");

test("the key and signature match the protocol's vector", () => {
  const text = '{"@context":["https://www.w3.org/2018/credentials/v1"],"id":"0x01","credentialSchema":{"id":"x"}}';
  expect(Buffer.from(issuer.publicKey).toString("hex")).toBe(
    "ea4a6c63e29c520abef5507b132ec5f9954776aebebe7b92421eea691446d22c",
  );
  expect(Buffer.from(issuer.sign(Buffer.from(text))).toString("hex")).toBe(
    "5dc5dc395ce25d7bc3d0187722531e4eae80fcfb2b9b0b3239f3e237c155adb89006286652ef22c5fb255db64f690e46efa429a38c15011274c7f4ad068baf0f",
  );
});

test("a credential has Litentry's keys in Litentry's order, and a plain Ed25519 signature", () => {
  const credential = issue(issuer, new Date("2024-10-01T00:00:00.123Z"));
  const { proof, ...signed } = credential;
  expect(
    [credential, credential.credentialSubject, credential.issuer, proof].map((part) => Object.keys(part).join(" ")),
  ).toEqual([
    "@context id type credentialSubject issuer issuanceDate parachainBlockNumber sidechainBlockNumber proof credentialSchema",
    "id description type assertionText assertions values endpoint",
    "id name mrenclave runtimeVersion",
    "created type proofPurpose proofValue verificationMethod",
  ]);
  expect(credential.issuanceDate).toBe("2024-10-01T00:00:00.123000000+00:00");
  const x = Buffer.from(proof.verificationMethod.slice(2), "hex").toString("base64url");
  const key = createPublicKey({ key: { kty: "OKP", crv: "Ed25519", x }, format: "jwk" });
  expect(verify(null, Buffer.from(JSON.stringify(signed)), key, Buffer.from(proof.proofValue, "hex"))).toBe(true);
});

test("a valid credential reports its stages, and its value apart from its validity", async () => {
  const text = JSON.stringify(issue(), null, 2);
  const report = await validateVc(text, { trust: [issuer.did] });
  expect(report).toMatchObject({ isValid: true, value: false });
  expect(report.stages.map(({ name }) => name)).toEqual(["form", "signature", "issuer", "dates", "status", "schema"]);
  expect(parseVc(JSON.stringify(text))).toMatchObject({
    subject: ALICE,
    schemaId: "urn:s",
    claim: { type: "T", value: false },
  });
});

test("trust goes by the signing key, in any spelling, and must be stated", async () => {
  const credential = issue();
  for (const entry of [credential.proof.verificationMethod, credential.issuer.id])
    expect(await failed(credential, { trust: ["nonsense", entry] })).toBeUndefined();
  expect(await failed(credential, {})).toMatchObject({
    name: "issuer",
    message: expect.stringContaining("Anyone can sign"),
  });
  expect(await failed(credential, { anyIssuer: true })).toBeUndefined();

  const { proof, ...forged } = { ...issue(other), issuer: credential.issuer };
  const proofValue = Buffer.from(other.sign(Buffer.from(JSON.stringify(forged)))).toString("hex");
  expect(await failed({ ...forged, proof: { ...proof, proofValue } }, { trust: [credential.issuer.id] })).toMatchObject(
    { name: "issuer" },
  );
});

test("a change, a repeated key, a weak key and a date in the future each fail their stage", async () => {
  const text = JSON.stringify(issue());
  expect((await failed(text.replace("[false]", "[true]"))).name).toBe("signature");
  expect((await failed(text.replace("{", '{"__proto__":{"a":1},'))).name).toBe("signature");
  expect(await failed(text.replace('"values":', '"v\\u0061lues":[true],"values":'))).toMatchObject({
    name: "form",
    message: expect.stringContaining("repeated"),
  });
  expect((await failed(issue(issuer, new Date(Date.now() + 120_000)))).name).toBe("dates");
  // The identity point as key and R, with s = 0, satisfies the equation for every message.
  const weak = issue();
  Object.assign(weak.proof, { verificationMethod: `0x01${"00".repeat(31)}`, proofValue: `01${"00".repeat(63)}` });
  expect((await failed(weak, { anyIssuer: true })).name).toBe("signature");
});

test.each(["", "null", "[]", "{}", "{", "[".repeat(100_000)])(
  "text that is no credential (%#) fails on form",
  async (text) => {
    expect((await failed(text)).name).toBe("form");
    expect(() => parseVc(text)).toThrow(expect.objectContaining({ code: "invalid_credential" }));
  },
);

describe.skipIf(!hasShared)("Litentry's own", () => {
  test.each([
    ["genuine", undefined],
    ["altered", "signature"],
  ])("%s credentials", async (folder, stage) => {
    const names = readdirSync(sharedPath(`data/litentry/credentials/${folder}`));
    expect(names.length).toBeGreaterThan(5);
    for (const name of names) {
      expect(
        (await failed(readShared(`data/litentry/credentials/${folder}/${name}`), { anyIssuer: true }))?.name,
        name,
      ).toBe(stage);
    }
  });

  test("documented tuple gives the documented subject and schema", async () => {
    const guide = readShared("background/litentry-credential-output.txt");
    const documented = JSON.parse(/^\{$.*?^\}$/ms.exec(guide)[0]);
    const [, description, type] = /return \(\s*"(.*?)",.*?"(.*?)"/s.exec(guide);
    const tuple = [
      description,
      type,
      [/assertions\[0\] = "(.*)";/.exec(guide)[1]],
      /schemaUrl = "(.*)";/.exec(guide)[1],
      false,
    ];
    const { Tuple } = await compileAll({
      Tuple: `pragma solidity ^0.8.8; import "assay-vc/contracts/DynamicAssertion.sol";
        contract Tuple is DynamicAssertion { function execute(Identity[] memory, string[] memory, bytes memory params) public pure override
          returns (string memory, string memory, string[] memory, string memory, bool) { return abi.decode(params, (string, string, string[], string, bool)); } }`,
    });
    const result = await run(Tuple, { params: encode(["string", "string", "string[]", "string", "bool"], tuple) });
    const { id, endpoint } = documented.credentialSubject;
    const { credentialSubject, credentialSchema } = issueLitentry(
      result.outcome,
      id,
      { ...issuer, endpoint },
      new Date(),
    );
    expect(JSON.stringify([credentialSubject, credentialSchema])).toBe(
      JSON.stringify([documented.credentialSubject, documented.credentialSchema]),
    );
  });
});
