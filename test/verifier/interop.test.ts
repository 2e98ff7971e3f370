import { DataIntegrityProof } from "@digitalbazaar/data-integrity";
import { createVerifyCryptosuite } from "@digitalbazaar/eddsa-jcs-2022-cryptosuite";
import * as vc from "@digitalbazaar/vc";
import { checkStatus, decodeList } from "@digitalbazaar/vc-bitstring-status-list";
import bs58 from "bs58";
import { createVerifiableCredentialJwt, verifyCredential } from "did-jwt-vc";
import jsonld from "jsonld";
import { getResolver } from "key-did-resolver";
import { describe, expect, test } from "vitest";
import { loadContract } from "../../src/solidity/index.js";
import { newWallet, startWorker } from "../support/worker.js";
import {
  check,
  checkVp,
  documentLoader,
  envelope,
  iso,
  issue,
  issueSdJwt,
  JCS,
  jwt,
  newParty,
  now,
  presentSdJwt,
  publish,
  RDFC,
  recipient,
  sdJwt,
  statusEntry,
  suites,
  tokenList,
  unsigned,
  unsignedList,
  unsignedV1,
  V1,
  verdict,
  verdictOf,
  verifierFor,
} from "../vc/support.js";

describe("what a worker issues", async () => {
  const worker = await startWorker();
  const { id } = await worker.operator.deploy({ name: "A1", bytecode: (await loadContract("A1")).bytecode });
  const [wallet, holder] = [newWallet(), newParty()];
  const request = (format, options = {}) => worker.client.requestVc(wallet, { id }, { format, ...options });
  const revoke = ({ credentialId }) => worker.operator.revoke({ id: credentialId });
  const fromWorker = (url) => (url.startsWith(`${worker.url}/`) ? fetch(url) : Promise.reject(new Error(url)));
  const loader = async (url) =>
    url.includes("/status/")
      ? { documentUrl: url, document: await (await fromWorker(url)).json() }
      : documentLoader(url);
  const x = Buffer.from(bs58.decode(worker.id.slice("did:key:z".length)).slice(2)).toString("base64url");
  const sdVerifier = sdJwt({
    verifier: verifierFor({ kty: "OKP", crv: "Ed25519", x }),
    kbVerifier: (text, signature, { cnf }) => verifierFor(cnf.jwk)(text, signature),
    statusListFetcher: async (url) => (await fromWorker(url)).text(),
  });

  describe.each([
    ["to nobody", {}],
    ["to a holder", { holder: holder.did }],
  ])("bound %s", (_, binding) => {
    test("Digital Bazaar accepts vc2 and sees it revoked, and it and its list are safe JSON-LD", async () => {
      const issued = await request("vc2", binding);
      const credential = JSON.parse(issued.credential);
      const suite = new DataIntegrityProof({ cryptosuite: createVerifyCryptosuite() });
      const judge = () => vc.verifyCredential({ credential, suite, documentLoader: loader, checkStatus });
      expect(await judge()).toMatchObject({ verified: true, statusResult: { results: [{ status: false }] } });
      await revoke(issued);
      expect((await judge()).statusResult).toMatchObject({ verified: true, results: [{ status: true }] });
      for (const document of [credential, (await loader(credential.credentialStatus.statusListCredential)).document])
        expect(await jsonld.canonize(document, { safe: true, base: null, documentLoader })).toContain(`<${worker.id}>`);
    });

    test("did-jwt-vc accepts jwt, whose bit Digital Bazaar's list reader sees change", async () => {
      const issued = await request("jwt", binding);
      const resolve = (did) => getResolver().key(did, { did, id: did.split(":")[2] }, null, {});
      const { verified, issuer, verifiableCredential } = await verifyCredential(issued.credential, { resolve });
      expect([verified, issuer]).toEqual([true, worker.id]);
      expect(verifiableCredential.credentialSubject).toMatchObject({
        id: binding.holder ?? wallet.identity,
        values: [false],
      });
      const { statusListCredential, statusListIndex } = verifiableCredential.credentialStatus;
      const bit = async () =>
        (await decodeList((await loader(statusListCredential)).document.credentialSubject)).getStatus(
          Number(statusListIndex),
        );
      expect(await bit()).toBe(false);
      await revoke(issued);
      expect(await bit()).toBe(true);
    });

    test("@sd-jwt accepts sd-jwt and sees it revoked", async () => {
      const issued = await request("sd-jwt", binding);
      const { payload } = await sdVerifier.verify(issued.credential);
      expect(payload).toMatchObject({ iss: worker.id, identity: wallet.identity, claim: { values: [false] } });
      await revoke(issued);
      await expect(sdVerifier.verify(issued.credential)).rejects.toThrow("Status is not valid");
    });
  });

  test("a holder can withhold the account with @sd-jwt, and both verifiers accept the key binding", async () => {
    const shown = await presentSdJwt(holder, (await request("sd-jwt", { holder: holder.jwk })).credential, {
      claim: true,
    });
    const expected = { keyBindingNonce: recipient.challenge, expectedKeyBindingAudience: recipient.domain };
    const { payload, kb } = await sdVerifier.verify(shown, expected);
    expect([payload.identity, payload.claim.values, kb.payload.nonce]).toEqual([
      undefined,
      [false],
      recipient.challenge,
    ]);
    const report = await checkVp(shown, { trust: [worker.url] });
    expect([await verdict(report), report.credentials[0].value]).toEqual(["valid", false]);
    expect(report.credentials[0].credential.subject).toBeUndefined();
  });
});

describe.each(["key", "jwk", "web"])("another issuer, with did:%s", (method) => {
  const trusted = (credential, party) => verdictOf(credential, { trust: [party.did] });

  test.each(suites)("%s, in both data models", async (suite) => {
    const party = newParty(method);
    for (const credential of [unsigned(party, { validUntil: iso(now() + 600) }), unsignedV1(party)]) {
      const signed = await issue(suite, party, credential);
      expect(await trusted(signed, party)).toBe("valid");
      expect(await trusted(signed, newParty())).toMatch(/^issuer: .*not trusted/);
      signed.credentialSubject.level = "platinum";
      expect(await trusted(signed, party)).toMatch(/^signature: The signature does not match/);
    }
  });

  test.each(["Ed25519", "P-256"])("JWT, vc+jwt and SD-JWT by %s, bare and enveloped", async (curve) => {
    const party = newParty(method, curve);
    const vc = { "@context": [V1], type: ["VerifiableCredential"], credentialSubject: { level: "gold" } };
    const signer = { did: party.did, alg: party.alg, signer: party.signText };
    const tokens = [
      await createVerifiableCredentialJwt({ sub: "did:example:member", nbf: now(), vc }, signer),
      await jwt(party, unsigned(party)),
      await issueSdJwt(party, { sub: "did:example:member" }, { _sd: ["sub"] }),
    ];
    for (const token of tokens) {
      expect([await trusted(token, party), await trusted(envelope(token), party)]).toEqual(["valid", "valid"]);
      expect((await check(token)).credential.subject).toBe("did:example:member");
      const forged = token.replace(/(?<=^[^.]+\.[^.]+\.)[\w-]+/, await party.signText("something else"));
      expect(await trusted(forged, party)).toMatch(/^signature: The signature does not match/);
    }
  });
});

test.each(["secp256k1", "P-384"])("a JWT by %s", async (curve) => {
  const party = newParty("jwk", curve);
  const vc = { "@context": [V1], type: ["VerifiableCredential"], credentialSubject: { level: "gold" } };
  const token =
    curve === "P-384"
      ? await jwt(party, unsigned(party))
      : await createVerifiableCredentialJwt(
          { nbf: now(), vc },
          { did: party.did, alg: party.alg, signer: party.signText },
        );
  expect(await verdictOf(token)).toBe("valid");
});

test("nested and array disclosures show what the holder chose, and no trace of the rest", async () => {
  const party = newParty();
  const claims = { address: { town: "Bern", street: "Kram" }, roles: ["reader", "editor", "owner"] };
  const token = await issueSdJwt(party, claims, {
    _sd: ["address"],
    _sd_decoy: 2,
    address: { _sd: ["town", "street"] },
    roles: { _sd: [0, 2] },
  });
  const base = { iss: party.did, vct: "urn:example:member" };
  expect((await check(token)).credential.document).toEqual({ ...base, ...claims });
  const report = await check(await sdJwt().present(token, { address: { town: true }, roles: { 2: true } }));
  expect(report.isValid).toBe(true);
  expect(report.credential.document).toEqual({ ...base, address: { town: "Bern" }, roles: ["editor", "owner"] });
});

test.each([...suites, "vc+jwt"])("another issuer's Bitstring list, secured by %s", async (suite) => {
  const party = newParty("web");
  const secured = (list) => (suite === "vc+jwt" ? jwt(party, list) : issue(suite, party, list));
  const listFor = (purpose, set) => publish(async (url) => secured(await unsignedList(party, url, set, purpose)));
  const [revoked, suspended] = [await listFor("revocation", [9]), await listFor("suspension", [10])];
  const at = async (index) => {
    const credentialStatus = [statusEntry(revoked, index), statusEntry(suspended, index, "suspension")];
    return verdictOf(await secured(unsigned(party, { credentialStatus })));
  };
  expect([await at(8), await at(9), await at(10)]).toEqual([
    "valid",
    "status: It has been revoked.",
    "status: It has been suspended.",
  ]);
});

test.each([2, 4, 8])("another issuer's Token list of %i bits, for an SD-JWT and for a JWT", async (bits) => {
  const party = newParty("key", "P-256");
  const uri = await publish((url) => tokenList(party, url, [1, 0, 2, 0], bits));
  for (const [idx, expected] of ["status: It has been revoked.", "valid", "status: It has been suspended."].entries()) {
    const status = { status_list: { idx, uri } };
    expect(await verdictOf(await issueSdJwt(party, { status }))).toBe(expected);
    expect(await verdictOf(await jwt(party, { ...unsigned(party), status }))).toBe(expected);
  }
});

test("a proof set holds only if every proof does", async () => {
  const party = newParty();
  const both = await issue(RDFC, newParty(), await issue(JCS, party));
  expect([both.proof.length, await verdictOf(both)]).toEqual([2, "valid"]);
  both.proof[1].created = "2020-01-01T00:00:00Z";
  expect(await verdictOf(both)).toMatch(/^signature: The signature does not match/);
});
