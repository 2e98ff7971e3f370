// Has a built release write the store that later releases must open. All of its keys are test keys.
// node test/released/write-store.mjs <built checkout> <folder>
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import Sqlite from "libsql";

const [checkout, folder] = process.argv.slice(2).map((path) => resolve(path));
const load = (path) => import(pathToFileURL(join(checkout, "dist", path)));
const [{ serve }, { AssayClient, encodeParams, walletFromKey }, { compileSource, loadContract }] = await Promise.all(
  ["index.js", "client/index.js", "solidity/index.js"].map(load),
);

const SCORE = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;
import "assay-vc/contracts/DynamicAssertion.sol";
import "assay-vc/contracts/libraries/Claim.sol";
import "assay-vc/contracts/libraries/Http.sol";
import "assay-vc/contracts/libraries/Secrets.sol";
import "assay-vc/contracts/libraries/StringShift.sol";
/// @custom:params uint256 minimum
contract Score is DynamicAssertion {
    function execute(Identity[] memory, string[] memory secrets, bytes memory params)
        public view override returns (string memory, string memory, string[] memory, string memory, bool)
    {
        uint256 minimum = abi.decode(params, (uint256));
        HttpHeader[] memory headers = new HttpHeader[](1);
        headers[0] = HttpHeader("X-Key", Secrets.mustGet(secrets, "API_KEY"));
        (, int64 score) = Http.GetI64("https://scores.example/score", "/score", headers);
        string[] memory clauses = Claim.toAssertions(Claim.gte("$score", StringShift.toShiftedString(minimum, 1)));
        return ("Has a score", "Score", clauses, "urn:example:score:1", uint64(score) >= minimum);
    }
}`;

const provider = createServer((_, response) => response.end('{"score":50}'));
await once(provider.listen(0, "127.0.0.1"), "listening");
const settings = { rootKey: "07".repeat(32), token: "released-test-token", publicUrl: "https://assay.example" };
const keys = { owner: "01".repeat(32), linked: "02".repeat(32), hidden: "03".repeat(32) };
const data = mkdtempSync(join(tmpdir(), "assay-released-"));
const routes = [`https://scores.example=http://127.0.0.1:${provider.address().port}`];
const worker = await serve({ ...settings, data, routes, port: 0, logLevel: "silent" });
const operator = new AssayClient({ url: worker.url, token: settings.token });

const { token: acmeToken } = await operator.call("org-create", { name: "acme" });
const acme = new AssayClient({ url: `${worker.url}/orgs/acme`, token: acmeToken });
const oauthClient = await acme.call("token-create", { name: "ci", role: "issuer", kind: "client" });
const revokedToken = await acme.call("token-create", { name: "old", role: "admin" });
await acme.call("token-revoke", { id: revokedToken.id });
await acme.call("trust-add", { did: worker.id, types: ["Score"] });
await acme.call("trust-publish", { published: true });

const [owner, linked, hidden] = Object.values(keys).map((key) => walletFromKey(key));
await operator.link(owner, linked);
await operator.link(owner, hidden);
await operator.deactivate(owner, hidden.identity);

const century = { lifetimeSeconds: 100 * 365 * 86_400, allowTranscripts: true };
const deploy = async (client, { name, bytecode, abi, params, schema }, more) =>
  (await client.deploy({ name, bytecode, abi, params, schema, ...century, ...more })).id;
const score = await compileSource("Score.sol", SCORE);
const schema = { $id: "urn:example:score:1", required: ["credentialSubject"] };
const secrets = ["API_KEY=key-of-the-released-store"];
const ids = {
  score: await deploy(operator, score, { secrets, schema }),
  acmeScore: await deploy(acme, score, { secrets }),
  a1: await deploy(operator, await loadContract("A1")),
  nftHolder: await deploy(operator, await loadContract("NftHolder"), {
    secrets: ["ETHEREUM_RPC=https://node.example/"],
  }),
  retired: await deploy(operator, score, { secrets }),
};
await operator.retire(ids.retired);

const params = encodeParams([{ type: "uint256", value: "10" }]);
const credentials = [];
for (const [org, client, id] of [
  ["default", operator, ids.score],
  ["acme", acme, ids.acmeScore],
])
  for (const format of ["litentry", "vc2", "jwt", "sd-jwt"])
    for (const revoked of [false, true]) {
      const { credential, credentialId } = await client.requestVc(owner, { id, params }, { format });
      if (revoked) await client.revoke({ id: credentialId });
      credentials.push({ org, format, revoked, id: credentialId, credential });
    }
const { credential, transcript } = await operator.requestVc(
  owner,
  { id: ids.score, params },
  { format: "vc2", transcript: true },
);
const { offer } = await operator.requestOffer(owner, { id: ids.score, params });
const presentation = await acme.call("present-request", { require: { assertion: ids.acmeScore } });

const answersOf = async (client) => ({
  info: await client.info(),
  list: await client.list(),
  tokens: await client.call("token-list", {}),
  audit: await client.call("audit", {}),
  trust: await client.call("trust-list", {}),
});
const written = {
  at: Date.now(),
  settings,
  keys,
  ids,
  schema,
  tokens: { default: settings.token, acme: acmeToken, revoked: revokedToken.secret, client: oauthClient },
  answers: { default: await answersOf(operator), acme: await answersOf(acme) },
  graph: await operator.identities(owner),
  credentials,
  replay: { credential, transcript },
  offerUrl: offer.url,
  presentationId: presentation.id,
};
await worker.close();
provider.close();

mkdirSync(folder, { recursive: true });
rmSync(join(folder, "assay.db"), { force: true });
const database = new Sqlite(join(data, "assay.db"));
database.prepare("vacuum into ?").run(join(folder, "assay.db"));
database.close();
writeFileSync(join(folder, "written.json"), `${JSON.stringify(written, null, 2)}\n`);
rmSync(data, { recursive: true });
