import { createHash } from "node:crypto";
import { describe, expect, test, vi } from "vitest";
import { addProof } from "../../src/vc/proofs/data-integrity.js";
import { hasShared, readShared } from "../support/shared.js";
import { check, newParty, verdictOf } from "./support.js";

const vector = (path) => JSON.parse(readShared(`data/w3c-eddsa/${path}.json`));

function signedHex(document, did, created) {
  const sign = vi.fn(() => new Uint8Array(64));
  addProof(document, { did, sign }, created);
  return Buffer.from(sign.mock.calls[0][0]).toString("hex");
}

describe.skipIf(!hasShared)("published vectors", () => {
  test.each([
    "eddsa-jcs-2022/signedJCS",
    "eddsa-rdfc-2022/signedDataInt",
    "eddsa-rdfc-2022/employ/signedDataInt",
    "Ed25519Signature2020/signedEdSig",
    ...["Set1", "Set2", "Chain1", "Chain2"].map((name) => `proof-set-chain/signedProof${name}`),
  ])("%s is well signed, by a key that its issuer does not control", async (path) => {
    const credential = vector(path);
    const [form, signature, issuer] = (await check(credential)).stages;
    expect([form, signature]).toMatchObject([{ result: "passed" }, { result: "passed" }]);
    expect(issuer).toMatchObject({ result: "failed", message: expect.stringContaining("does not control") });
    expect(await verdictOf({ ...credential, name: "Other" })).toMatch(/^signature: The signature does not match/);
  });

  test("a chain does not hold without any one of its earlier links", async () => {
    const { proof, ...credential } = vector("proof-set-chain/signedProofChain2");
    for (const dropped of proof.slice(0, -1)) {
      const rest = proof.filter((each) => each !== dropped);
      expect(await verdictOf({ ...credential, proof: rest })).toMatch(/^signature: .*previousProof that is not there/);
    }
  });

  test("we sign the bytes that the eddsa-jcs-2022 vector does", () => {
    const { verificationMethod, created } = vector("eddsa-jcs-2022/proofConfigJCS");
    const signed = signedHex(vector("unsigned"), verificationMethod.split("#")[0], Date.parse(created) / 1000);
    expect(signed).toBe(readShared("data/w3c-eddsa/eddsa-jcs-2022/combinedHashJCS.txt").trim());
  });

  test.each(["arrays", "french", "structures", "unicode", "values", "weird"])(
    "we sign the RFC 8785 form of %s",
    (name) => {
      const signed = signedHex(JSON.parse(readShared(`data/jcs/input/${name}.json`)), newParty().did, 0);
      expect(signed.slice(64)).toBe(
        createHash("sha256")
          .update(readShared(`data/jcs/output/${name}.json`))
          .digest("hex"),
      );
    },
  );
});
