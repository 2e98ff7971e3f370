import { describe, expect, test, vi } from "vitest";
import { AssayClient } from "../../src/client/index.js";
import { validateVc } from "../../src/verifier/node.js";
import { assay, spawnAssay } from "../support/cli.js";
import { newFile } from "../support/folders.js";
import { startWorker, TOKEN } from "../support/worker.js";
import { newCredo } from "./credo.js";
import { account, beans, deployBeans, later, newKey, postForm, requestIn, responseTo } from "./support.js";

const worker = await startWorker();
const { operator, client } = worker;
const acme = await operator.call("org-create", { name: "acme" });
const acmeOwner = new AssayClient({ url: worker.url, token: acme.token });
const [id, acmeId] = [await deployBeans(operator), await deployBeans(acmeOwner)];
const where = ["$token == bean", "$holding_amount >= 1500"];

const ask = (more = {}, by = operator) => by.call("present-request", { require: { assertion: id, where }, ...more });
const verdictOn = ({ id }, by = operator) => by.call("present-get", { id });

async function walletWith(wanted, format, binding = {}) {
  const wallet = await newCredo();
  const { offer, credentialId } = await client.requestOffer(account, wanted, { format, txCode: true });
  return { ...wallet, credentialId, credential: await wallet.take(offer, binding) };
}

describe.each(["sd-jwt", "jwt"])("%s", (format) => {
  test.each([
    ["dcql", "direct_post", "Ed25519", "did"],
    ["dcql", "direct_post.jwt", "P-256", format === "jwt" ? "did" : "jwk"],
    ["pex", "direct_post", "P-256", "did"],
    ["pex", "direct_post.jwt", "Ed25519", format === "jwt" ? "did" : "jwk"],
  ])("is taken, and presented for %s by %s, with a %s key as a %s", async (query, responseMode, crv, binding) => {
    const wallet = await walletWith(beans(id, "3000"), format, { crv, binding });
    expect(await validateVc(wallet.credential, { trust: [worker.url] })).toMatchObject({
      value: true,
      credential: { format, id: wallet.credentialId, subject: account.identity },
    });
    const request = await ask({ query, responseMode });
    const sent = await wallet.present(request);
    expect([sent.serverResponse, sent.signer.split("#")[0]]).toEqual([{ status: 200, body: {} }, worker.id]);
    expect("response" in sent.authorizationResponse).toBe(responseMode === "direct_post.jwt");
    const { status, credentials } = await verdictOn(request);
    expect([status, credentials]).toMatchObject(["valid", [{ format, value: true, type: "Test", issuer: worker.id }]]);
    // An SD-JWT keeps the account back, since it was not asked for.
    expect(credentials[0].subject).toBe(format === "jwt" ? account.identity : undefined);
  });

  describe.each(["dcql", "pex"])("asked for in %s", (query) => {
    async function reasonAgainst(wallet, more = {}) {
      const request = await ask({ query, ...more });
      expect((await wallet.present(request)).serverResponse).toMatchObject({
        status: 400,
        body: { error: "access_denied" },
      });
      const { status, reason, credentials } = await verdictOn(request);
      expect([status, credentials]).toEqual(["refused", undefined]);
      return reason;
    }

    test("discloses the account on request, and may be asked for by type", async () => {
      const request = await ask({ query, require: { type: "Test" }, withIdentity: true });
      await (await walletWith(beans(id), format)).present(request);
      expect((await verdictOn(request)).credentials).toMatchObject([{ subject: account.identity }]);
    });

    test("a false value is not selected, and is refused if it is sent all the same", async () => {
      const wallet = await walletWith(beans(id, "0"), format);
      const request = await ask({ query });
      await expect(wallet.present(request)).rejects.toThrow(/satisf|required credentials/i);
      // The wallet is shown a laxer query, under the real request's nonce.
      const { nonce, state, response_uri } = await requestIn(request);
      const lax = await ask({ require: undefined, ...rawQueries(format)[query] });
      await wallet.present(lax, { nonce, state, response_uri });
      expect((await verdictOn(request)).reason).toContain("Its claim is false.");
      await wallet.present(lax);
      expect(await verdictOn(lax)).toMatchObject({ status: "valid", credentials: [{ query: format, value: false }] });
    });

    test("a lower range and another token are refused", async () => {
      const wallet = await walletWith(beans(id, "1499"), format);
      expect(await reasonAgainst(wallet)).toContain("does not show that $holding_amount >= 1500");
      const require = { assertion: id, where: ["$token == crv"] };
      expect(await reasonAgainst(wallet, { require })).toContain("does not show that $token == crv");
    });

    test("an untrusted issuer is refused, until the request trusts it", async () => {
      const wallet = await walletWith(beans(acmeId), format);
      const require = { assertion: acmeId };
      expect(await reasonAgainst(wallet, { require })).toContain(`${acme.issuer}, which is not trusted`);
      const request = await ask({ query, require, trust: [acme.issuer] });
      await wallet.present(request);
      expect((await verdictOn(request)).status).toBe("valid");
    });

    test("a revoked and an expired credential are refused", async () => {
      const [revoked, old] = [await walletWith(beans(id), format), await walletWith(beans(id), format)];
      await operator.revoke({ id: revoked.credentialId });
      expect(await reasonAgainst(revoked)).toMatch(/status stage failed.*revoked/);
      later(91 * 86_400);
      expect(await reasonAgainst(old)).toContain("It expired at");
    });

    test("another holder's credential is refused", async () => {
      const { credential } = await walletWith(beans(id), format);
      const request = await ask({ query });
      const payload = await requestIn(request);
      const reply = await postForm(payload.response_uri, await responseTo(payload, newKey(), credential));
      const { status, reason = reply.error_description } = await verdictOn(request);
      expect([reply.status, status, reason]).toEqual(
        format === "jwt"
          ? [400, "refused", expect.stringContaining("who did not make this presentation")]
          : [400, "pending", expect.stringContaining("not signed by the credential's holder")],
      );
    });

    test("a wrong audience and a replayed response are refused, and use no request up", async () => {
      const wallet = await walletWith(beans(id), format);
      const [first, second] = [await ask({ query }), await ask({ query })];
      const [one, two] = [await requestIn(first), await requestIn(second)];
      const { serverResponse } = await wallet.present(first, {
        client_id: one.client_id.replace(worker.id, acme.issuer),
      });
      expect(serverResponse.body.error_description).toContain("made for another domain");

      const response = JSON.parse(JSON.stringify((await wallet.present(first)).authorizationResponse));
      expect((await postForm(one.response_uri, response)).error_description).toContain("has been answered");
      const replayed = await postForm(two.response_uri, { ...response, state: two.state });
      expect(replayed.error_description).toContain("made for another challenge");
      expect([(await verdictOn(first)).status, (await verdictOn(second)).status]).toEqual(["valid", "pending"]);
    });
  });
});

function rawQueries(format) {
  const [dcql, path] =
    format === "jwt"
      ? [{ format: "jwt_vc_json", meta: { type_values: [["AssertionCredential"]] } }, "$.vc.credentialSubject.values"]
      : [{ format: "dc+sd-jwt", meta: {}, claims: [{ path: ["claim", "values"] }] }, "$.claim.values"];
  const descriptor = { id: format, constraints: { fields: [{ path: [path] }] } };
  return {
    dcql: { dcql: { credentials: [{ id: format, ...dcql }] } },
    pex: { presentationDefinition: { id: "raw", input_descriptors: [descriptor] } },
  };
}

test("an organisation issues and verifies as itself, and is believed by way of a trust list", async () => {
  const wallet = await walletWith(beans(acmeId), undefined);
  const attempt = async (by) => {
    const request = await ask({ require: { assertion: acmeId } }, by);
    const { signer } = await wallet.present(request);
    return [signer.split("#")[0], (await verdictOn(request, by)).status];
  };
  expect(await attempt(acmeOwner)).toEqual([acme.issuer, "valid"]);
  await operator.call("trust-add", { did: acme.issuer, types: ["Another type"] });
  expect(await attempt(operator)).toEqual([worker.id, "refused"]);
  await operator.call("trust-add", { did: acme.issuer });
  expect(await attempt(operator)).toEqual([worker.id, "valid"]);
  await operator.call("trust-remove", { did: acme.issuer });
});

test("from the command line: an offer, and requests that wait for their verdicts", async () => {
  const env = { ASSAY_URL: worker.url, ASSAY_TOKEN: TOKEN };
  const subject = [account.identity, "--key-file", newFile("key", account.key)];
  const offered = await assay(["request-vc", ...subject, "-a", id, "--param", "1500", "--offer", "--tx-code"], { env });
  expect([offered.stdout, offered.stderr]).toEqual([
    expect.stringMatching(/^openid-credential-offer:\S+\n$/),
    expect.stringContaining("█"),
  ]);
  const wallet = await newCredo();
  await wallet.take({ url: offered.stdout.trim(), txCode: /Transaction code: (\d+)/.exec(offered.stderr)[1] });

  async function request(condition) {
    const asking = spawnAssay(["present", "request", "--assertion", id, "--where", condition], env);
    await vi.waitFor(() => expect(asking.stdout).toContain("\n"), 60_000);
    await wallet.present({ url: asking.stdout.trim() });
    const [status] = await asking.exited;
    return { status, stderr: asking.stderr, verdict: JSON.parse(asking.stdout.split("\n")[1]) };
  }
  const [enough, short] = await Promise.all([request("$holding_amount >= 1500"), request("$holding_amount > 1500")]);
  expect(enough).toMatchObject({ status: 0, stderr: expect.stringContaining("valid: Test is true") });
  expect(short).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/error\[invalid_credential\].*does not show/),
  });

  const [got, listed, made] = await Promise.all([
    assay(["present", "get", enough.verdict.id], { env }),
    assay(["present", "list", "--limit", "1", "--before", String(short.verdict.number + 1)], { env }),
    assay(
      ["present", "request", "--dcql", newFile("q.json", JSON.stringify(rawQueries("jwt").dcql.dcql)), "--no-wait"],
      { env },
    ),
  ]);
  expect(JSON.parse(got.stdout)).toEqual(enough.verdict);
  expect(listed.stdout).toBe(`${short.verdict.number}\t${short.verdict.id}\trefused\t${short.verdict.createdAt}\n`);
  expect(made.stdout).toMatch(/^openid4vp:\S+\n$/);
  await assay(["present", "delete", enough.verdict.id], { env });
  await expect(verdictOn(enough.verdict)).rejects.toThrow("There is no such request");
});
