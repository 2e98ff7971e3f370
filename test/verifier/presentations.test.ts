import { createVerifiablePresentationJwt } from "did-jwt-vc";
import { describe, expect, test } from "vitest";
import {
  checkVp,
  envelope,
  issue,
  issueSdJwt,
  JCS,
  jwt,
  newParty,
  now,
  ours,
  present,
  presentSdJwt,
  RDFC,
  recipient,
  secure,
  suites,
  V1,
  V2,
  verdict,
  verdictOf,
} from "../vc/support.js";

const [issuer, thief] = [newParty(), newParty()];
const judged = (presentation, options = {}) => verdict(checkVp(presentation, options));
const bare = { "@context": [V2], type: ["VerifiablePresentation"] };
const asJwt = (holder, more = {}) =>
  jwt(
    holder,
    { ...bare, holder: holder.did, nonce: recipient.challenge, aud: recipient.domain, ...more },
    { typ: "vp+jwt" },
  );

const makers = {
  ...Object.fromEntries(
    suites.map((suite) => [
      suite,
      async (holder) =>
        present(suite, holder, [
          await issue(RDFC, issuer),
          JSON.parse(ours("vc2", issuer)),
          envelope(ours("jwt", issuer)),
        ]),
    ]),
  ),
  JWT: ({ did, alg, signText }) =>
    createVerifiablePresentationJwt(
      { vp: { "@context": [V1], type: ["VerifiablePresentation"], verifiableCredential: [ours("jwt", issuer)] } },
      { did, alg, signer: signText },
      recipient,
    ),
  "enveloped vp+jwt": async (holder) =>
    envelope(await asJwt(holder, { verifiableCredential: envelope(ours("sd-jwt", issuer)) }), "Presentation"),
  "SD-JWT": async (holder) => presentSdJwt(holder, await issueSdJwt(issuer, { cnf: { kid: holder.kid } })),
};

describe.each(Object.keys(makers))("a %s presentation", (kind) => {
  test.each(["key", "jwk", "web"])("by a did:%s is accepted for its challenge and domain alone", async (method) => {
    const holder = newParty(method);
    const presentation = await makers[kind](holder);
    const report = await checkVp(presentation, { trust: [issuer.did] });
    expect([await verdict(report), report.holder]).toEqual(["valid", holder.did]);
    expect(report.credentials.length).toBeGreaterThan(0);
    for (const wrong of [{ challenge: "other" }, { challenge: "" }, { domain: "other" }, { domain: undefined }])
      expect(await judged(presentation, wrong)).toMatch(/^signature: .*(challenge|domain)/);
    expect(await judged(presentation, { trust: [holder.did] })).toMatch(/^credentials: .*not trusted/);
  });

  test("in another's name is refused, and it is no credential", async () => {
    const { did, kid } = newParty();
    expect(await judged(await makers[kind]({ ...thief, did, kid }))).toMatch(/^signature: /);
    expect(await verdictOf(await makers[kind](thief))).toMatch(/^form: /);
  });
});

test.each(["vc2", "jwt", "sd-jwt"])("a bound %s credential can be presented by its holder alone", async (format) => {
  const holder = newParty();
  const text = ours(format, issuer, { holder: { did: holder.did, jwk: holder.jwk } });
  const credential = format === "vc2" ? JSON.parse(text) : envelope(text);
  expect(await judged(await present(JCS, holder, [credential]))).toBe("valid");
  expect(await judged(await present(JCS, thief, [credential]))).toMatch(/^credentials: Credential 1 is bound to/);
  const lister = newParty("web");
  lister.document.authentication.unshift({ id: "#theirs", publicKeyJwk: holder.jwk });
  expect(await judged(await present(JCS, lister, [credential]))).toMatch(/^credentials: Credential 1 is bound to/);
});

test("a key binding is for its own disclosures, and for ten minutes", async () => {
  const holder = newParty("key", "P-256");
  const token = ours("sd-jwt", issuer, { holder: { did: holder.did, jwk: holder.jwk } });
  const shown = await presentSdJwt(holder, token, { claim: true });
  expect(await judged(shown)).toBe("valid");
  expect(await judged(token + shown.split("~").at(-1))).toMatch(/other disclosures/);
  expect(await judged(await presentSdJwt(holder, token, undefined, { iat: now() - 700 }))).toMatch(/not recent/);
  expect(await judged(await presentSdJwt(holder, ours("sd-jwt", issuer)))).toMatch(/bound to no key/);
});

test.each([
  ["with no proof", () => bare, /^signature: It has no proof/],
  ["with a proof for assertion", () => secure(JCS, thief, bare, recipient), /purpose is not authentication/],
  ["that names another holder", () => present(JCS, thief, [], { holder: issuer.did }), /does not control/],
  ["whose holder has no id", () => present(JCS, thief, [], { holder: { name: "A" } }), /^form: holder/],
  ["whose iss is not its holder", () => asJwt(thief, { iss: issuer.did }), /^form: iss/],
  ["that has expired", () => asJwt(thief, { exp: now() - 600 }), /expired/],
  ["with text for a credential", () => present(JCS, thief, [ours("jwt", issuer)]), /^form: .*not an object/],
  ["in a credential's envelope", async () => envelope(await asJwt(thief)), /^form: /],
  ["that is a credential", () => ours("jwt", issuer), /^form: /],
  ["with 33 credentials", () => present(JCS, thief, Array(33).fill({})), /more than 32/],
])("a presentation %s is refused", async (_, make, expected) => {
  expect(await judged(await make())).toMatch(expected);
});

test.each(suites)("32 credentials with RDF proofs fit in one %s presentation", async (suite) => {
  const credentials = await Promise.all(Array.from({ length: 32 }, () => issue(RDFC, issuer)));
  expect(await judged(await present(suite, thief, credentials))).toBe("valid");
});
