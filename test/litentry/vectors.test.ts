import fc from "fast-check";
import { u32 } from "scale-ts";
import { expect, test } from "vitest";
import { createIssuer } from "../../src/issuing/keys.js";
import { Assertion } from "../../src/litentry/assertion.js";
import { metadata } from "../../src/litentry/metadata.js";
import { shortText } from "../../src/litentry/refusals.js";
import { encodeGraph, Frame, okFrame } from "../../src/litentry/replies.js";
import {
  AesOutput,
  AesRequest,
  decodeCall,
  Getter,
  RsaRequest,
  TrustedCall,
  WireIdentity,
} from "../../src/litentry/requests.js";
import { decode } from "../../src/litentry/scale.js";
import { encrypt } from "../../src/litentry/shielding.js";
import { callDigest, challengeOf, getterDigest, hashOf, isCallSigned } from "../../src/litentry/signing.js";

const bytes = (text) => Buffer.from(text, "hex");
const hex = (value) => Buffer.from(value).toString("hex");

const WHO = "041a642f0e3c3af545e7acbd38b07251b3990914f1";
const TWITTER = "0014616c696365";
const ASSERTION = "1b00000000000000000000000000000000000000010108123401";
const CALL = `06${WHO}${WHO}04${ASSERTION}01${"22".repeat(32)}${"33".repeat(32)}`;
const SIGNATURE =
  "a1eb2ccd48f25ec3da92e78cfffc263cf85e5ef2d8f680c5ae25ae3735c749cc2dcd9ddd3ac21e5ef879cebdd5af55ae76f3919febe90b53b698ef685f1c2c151c";
const OPERATION = `01${CALL}0000000003${SIGNATURE}`;
const AES_OUTPUT = "48fa6650cdff92eca17b0be2200fcc409b2b3000444444444444444444444444";
const mrenclave = Buffer.alloc(32, 0x11);

const who = { tag: "evm", value: bytes("1a642f0e3c3af545e7acbd38b07251b3990914f1") };
const twitter = { tag: "twitter", value: Buffer.from("alice") };

test("identities and assertions", () => {
  expect(hex(WireIdentity.enc(who))).toBe(WHO);
  expect(hex(WireIdentity.enc(twitter))).toBe(TWITTER);
  const { id, params, logs } = decode(Assertion, bytes(ASSERTION), "It");
  expect([hex(id), hex(params), logs]).toEqual(["1".padStart(40, "0"), "1234", true]);
});

test("a call's digest and signature", () => {
  expect(hex(callDigest(decode(TrustedCall, bytes(CALL), "It"), 0, mrenclave))).toBe(
    "29a95bc8fff3ae391f5181876ba04d7e84ad3489d99551be3741e79df26ac091",
  );
  const signed = decodeCall(bytes(OPERATION));
  expect(isCallSigned(signed, mrenclave)).toBe(true);
  expect(isCallSigned({ ...signed, nonce: 1 }, mrenclave)).toBe(false);
  expect(isCallSigned(signed, Buffer.alloc(32, 0x12))).toBe(false);
});

test("the challenge and the getter's digest", () => {
  expect(hex(challengeOf(0, who, twitter))).toBe("7122cb53c6f700b12e957c67b979b5fdab72d4e09eda16ddb13a9118d385cf02");
  expect(hex(getterDigest(who))).toBe("18fef3b9b3bad5ccb960c5a7d563eaf2d04f74ba4d67635d51458c829d7e22fe");
});

test("a graph and its hash", () => {
  const graph = encodeGraph([
    { did: `did:litentry:evm:0x${hex(who.value)}`, position: 1, networks: [7, 8, 14, 15, 17], active: true },
    { did: "did:litentry:twitter:alice", position: 2, networks: [], active: true },
  ]);
  expect(hex(graph)).toBe(
    "08041a642f0e3c3af545e7acbd38b07251b3990914f1010000001407080e0f11000014616c696365020000000000",
  );
  expect(hex(hashOf(graph))).toBe("e84e286ce052cc9460b0de616a617c89287b2fa01253fc6c6f11b43dfabd4961");
});

test("an encrypted value and a reply", () => {
  expect(hex(AesOutput.enc(encrypt(Buffer.alloc(32, 0x22), Buffer.from("hi"), Buffer.alloc(12, 0x44))))).toBe(
    AES_OUTPUT,
  );
  expect(hex(Frame.enc(okFrame(u32.enc(5))))).toBe("10050000000000");
});

test("the issuer's key and proof", () => {
  const issuer = createIssuer(Buffer.alloc(32, 7), { name: "", endpoint: "" });
  const text = '{"@context":["https://www.w3.org/2018/credentials/v1"],"id":"0x01","credentialSchema":{"id":"x"}}';
  expect(hex(issuer.publicKey)).toBe("ea4a6c63e29c520abef5507b132ec5f9954776aebebe7b92421eea691446d22c");
  expect(hex(issuer.sign(Buffer.from(text)))).toBe(
    "5dc5dc395ce25d7bc3d0187722531e4eae80fcfb2b9b0b3239f3e237c155adb89006286652ef22c5fb255db64f690e46efa429a38c15011274c7f4ad068baf0f",
  );
});

test("the chain's metadata", () => {
  expect(`0x${hex(metadata)}`).toBe(
    "0x6d6574610e44000000050300040000050600080000032000000000000c0000020000100000040000140c1c73705f636f72651863727970746f2c4163636f756e744964333200000400080000001800000214001c0c3470616c6c65745f74656562616714747970657328576f726b657254797065000108204964656e74697479000000244269744163726f737300010000200c3470616c6c65745f74656562616714747970657328576f726b65724d6f6465000108384f6666436861696e576f726b65720000002453696465636861696e000100002404184f7074696f6e040454010c0108104e6f6e6500000010536f6d6504000c00000100002804184f7074696f6e04045401080108104e6f6e6500000010536f6d6504000800000100002c0c3470616c6c65745f746565626167147479706573305367784275696c644d6f64650001082850726f64756374696f6e00000014446562756700010000300c3470616c6c65745f7465656261671474797065733c4174746573746174696f6e547970650001081849676e6f72650000000c49617300010000340c3470616c6c65745f7465656261671474797065731c456e636c617665000024012c776f726b65725f747970651c0000012c776f726b65725f6d6f646520000001246d72656e636c617665080000014c6c6173745f7365656e5f74696d657374616d70040000010c75726c0c00000140736869656c64696e675f7075626b6579240000012476635f7075626b657928000001387367785f6275696c645f6d6f64652c000001406174746573746174696f6e5f747970653000000038103c636f72655f7072696d697469766573187465656261671474797065731c456e636c617665000024012c776f726b65725f747970651c0000012c776f726b65725f6d6f646520000001246d72656e636c617665080000014c6c6173745f7365656e5f74696d657374616d70040000010c75726c0c00000140736869656c64696e675f7075626b6579240000012476635f7075626b657928000001387367785f6275696c645f6d6f64652c000001406174746573746174696f6e5f74797065300000003c0000050400400000050500041854656562616701185465656261670844456e636c6176654964656e746966696572010104021c180400003c456e636c6176655265676973747279000104021434040000000000000010040010",
  );
});

test("an error's text is cut to 100 bytes, between characters", () => {
  expect(shortText({ message: "€".repeat(40), retryable: false })).toBe(`${"€".repeat(32)}...`);
  expect(shortText({ message: "x".repeat(200), retryable: true })).toMatch(/^Please try again\. x{79}\.{3}$/);
});

const reader = (codec) => (input) => codec.enc(decode(codec, input, "It"));
const readCall = (input) => decodeCall(input) && input;
const samples = [
  [readCall, OPERATION],
  [readCall, `0100${WHO}${WHO}${TWITTER}000000043108070800${"33".repeat(32)}0000000003${SIGNATURE}`],
  // A1, A3 with three byte strings, and TokenHoldingAmount for eth.
  [readCall, `0106${WHO}${WHO}0c0002046100086263180100${"33".repeat(32)}0000000003${SIGNATURE}`],
  [reader(AesRequest), `${hex(mrenclave)}08abcd${AES_OUTPUT}`],
  [reader(RsaRequest), `${hex(mrenclave)}08abcd`],
  [reader(Getter), `0105${WHO}03${SIGNATURE}`],
  [reader(WireIdentity), TWITTER],
];
const invalid = expect.objectContaining({ code: "invalid_input" });

test.each(samples)("a value is read whole or not at all (%#)", (read, sample) => {
  const whole = bytes(sample);
  expect(hex(read(whole))).toBe(sample);
  // Each view lies in a buffer that holds the rest, where a careless decoder would find it.
  for (let end = 0; end < whole.length; end++) expect(() => read(whole.subarray(0, end))).toThrow(invalid);
  expect(() => read(bytes(`${sample}00`))).toThrow(invalid);
});

test.each([
  ["a count of 2^30 - 1", TrustedCall, `06${WHO}${WHO}feffffff`],
  ["a count of 2^64 - 1", TrustedCall, `06${WHO}${WHO}13${"ff".repeat(8)}`],
  ["a count in a longer form than it needs", WireIdentity, "001500616c696365"],
  ["a handle of 65 bytes", WireIdentity, `000501${"61".repeat(65)}`],
  ["params of 1025 bytes", Assertion, `1b${"00".repeat(20)}010510${"00".repeat(1025)}00`],
  ["a bool of 2", Assertion, `${ASSERTION.slice(0, -2)}02`],
])("%s is refused", (_, codec, sample) => {
  expect(() => decode(codec, bytes(sample), "It")).toThrow(invalid);
});

test("damaged input is read exactly or refused, and nothing else happens", () => {
  const edit = fc.tuple(fc.nat(400), fc.nat(3), fc.uint8Array({ maxLength: 5 }));
  const outcomes = new Set();
  const property = fc.property(
    fc.constantFrom(...samples),
    fc.array(edit, { maxLength: 4 }),
    ([read, sample], edits) => {
      const damaged = [...bytes(sample)];
      for (const [at, removed, added] of edits) damaged.splice(at % (damaged.length + 1), removed, ...added);
      let outcome: string;
      try {
        outcome = hex(read(Uint8Array.from(damaged))) === hex(damaged) ? "exact" : "misread";
      } catch (error) {
        outcome = error.code;
      }
      outcomes.add(outcome);
      return outcome === "exact" || outcome === "invalid_input";
    },
  );
  fc.assert(property, { seed: 5, numRuns: 10_000 });
  expect(outcomes.size).toBe(2);
});
