import { readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "libsql";
import { request } from "undici";
import { afterAll, describe, expect, test } from "vitest";
import { encryptSecrets } from "../../src/api/secrets-envelope.js";
import { AssayClient } from "../../src/client/index.js";
import { codeHashOf } from "../../src/common/code-hash.js";
import { loadContract } from "../../src/solidity/index.js";
import { validateVc } from "../../src/verifier/node.js";
import { newFolder } from "../support/folders.js";
import { reply, startProvider } from "../support/provider.js";
import { assertion, compileAll } from "../support/solidity.js";
import { newWallet, refusal, startWorker } from "../support/worker.js";

const provider = await startProvider(({ url }) => (url === "/down" ? reply(500, {}) : { ok: true }));
afterAll(provider.close);

const { Keyed } = await compileAll({
  Keyed: assertion(`HttpHeader[] memory headers = new HttpHeader[](1);
    headers[0] = HttpHeader("X-Keys", string.concat(secrets[0], "|", secrets[1], "|", secrets[2]));
    Logging.info(secrets[0]);
    (, value) = Http.GetBool(string(params), "/ok", headers);`),
});
const pick = ({ name, bytecode, abi }) => ({ name, bytecode, abi });
const a1 = pick(await loadContract("A1"));
const secrets = ["first, secret", "second secret;", "third=secret"];

const worker = await startWorker({ allowHosts: [provider.host] });
const { operator, client } = worker;
const { id: a1Id } = await operator.deploy(a1);
const { id: keyedId } = await operator.deploy({ ...pick(Keyed), secrets });
const wallet = newWallet();
const at = (path) => Buffer.from(provider.url + path);
const post = async (body, url = worker.url, headers = {}) =>
  (
    await request(`${url}/rpc`, {
      method: "POST",
      headers,
      body: typeof body === "string" ? body : JSON.stringify(body),
    })
  ).body.json();

describe("request-vc", () => {
  test("gives a credential that verifies against the worker's URL, having sent each secret to the provider", async () => {
    const { credential, logs } = await client.requestVc(wallet, { id: keyedId, params: at("/") });
    expect(await validateVc(credential, { trust: [worker.url] })).toMatchObject({
      isValid: true,
      value: true,
      credential: { subject: wallet.identity },
    });
    expect(provider.requests.at(-1).headers["x-keys"]).toBe(secrets.join("|"));
    expect(logs).toBeUndefined();
  });

  test("gives a result for each assertion of a batch, with masked logs where asked", async () => {
    const results = await client.requestVcs(wallet, [
      { id: keyedId, params: at("/down"), logs: true },
      { id: `0x${a1Id.toUpperCase()}` },
      { id: "00".repeat(20) },
      { id: a1Id, params: "abc" },
    ]);
    expect(results.map(({ error }) => error?.code)).toEqual([
      "provider_failed",
      undefined,
      "not_found",
      "invalid_input",
    ]);
    expect(results[0].logs[0]).toMatchObject({ level: "INFO", text: "__SECRET_1__" });
  });

  test("takes 32 assertions, and no more", async () => {
    expect(
      (await client.requestVcs(wallet, Array(32).fill({ id: a1Id }))).filter((each) => each.credential),
    ).toHaveLength(32);
    expect(await refusal(client.requestVcs(wallet, Array(33).fill({ id: a1Id })))).toMatchObject({
      code: "limit_exceeded",
    });
  });

  // Written out from docs/reference/rpc.md, and not with the client's own code.
  async function signed({ by = wallet, to = worker.id, seconds = 60 } = {}) {
    const nonce = crypto.randomUUID();
    const expires = new Date(Date.now() + seconds * 1000).toISOString();
    const signature = await by.signMessage(`Assay request. Signing it costs nothing and moves no assets.

Worker: ${to}
Method: request-vc
Subject: ${wallet.identity}
Arguments: {"assertions":[{"id":"${a1Id}"}]}
Nonce: ${nonce}
Expires: ${expires}`);
    return { subject: wallet.identity, assertions: [{ id: a1Id }], auth: { nonce, expires, signature } };
  }
  const send = (params) => refusal(client.call("request-vc", params));

  test("works once, however many copies race", async () => {
    const params = await signed();
    const codes = (await Promise.all(Array.from({ length: 8 }, () => send(params)))).map(({ code }) => code);
    expect(codes.sort()).toEqual(["none", ...Array(7).fill("unauthorized")]);
  });

  test("is refused when expired, long-lived, foreign, signed by another, altered or unsigned", async () => {
    const good = await signed();
    for (const params of [
      await signed({ seconds: -1 }),
      await signed({ seconds: 3600 }),
      await signed({ to: "did:key:z6MkAnotherWorker" }),
      await signed({ by: newWallet() }),
      { ...good, assertions: [{ id: keyedId }] },
      { ...good, auth: undefined },
    ]) {
      expect((await send(params)).code).toBe("unauthorized");
    }
    expect((await send({ ...good, subject: "twitter:name" })).code).toBe("invalid_input");
    expect((await send(good)).code).toBe("none");
  });

  test("is not signed for a worker other than the one that the client expects", async () => {
    const pinned = new AssayClient({ url: worker.url, workerId: "did:key:z6MkAnotherWorker" });
    expect((await refusal(pinned.requestVc(wallet, { id: a1Id }))).code).toBe("unauthorized");
  });

  test("goes unsigned under dev, but not from another site, and dev stays on loopback", async () => {
    const dev = await startWorker({ dev: true });
    const params = { subject: wallet.identity, assertions: [{ id: (await dev.operator.deploy(a1)).id }] };
    const call = (headers) => post({ jsonrpc: "2.0", id: 1, method: "request-vc", params }, dev.url, headers);
    expect((await call({})).result[0].credential).toContain(wallet.identity);
    for (const headers of [
      { origin: "https://site.example" },
      { host: "site.example" },
      { "x-forwarded-for": "203.0.113.1" },
    ]) {
      expect((await call(headers)).error.data.code).toBe("unauthorized");
    }
    await expect(startWorker({ dev: true, host: "0.0.0.0" })).rejects.toThrow("loopback only");
  });
});

describe("deploy", () => {
  test("needs the token, as list and retire do", async () => {
    for (const stranger of [client, new AssayClient({ url: worker.url, token: "wrong" })]) {
      for (const attempt of [stranger.deploy(a1), stranger.list(), stranger.retire(a1Id)].map(refusal)) {
        expect((await attempt).code).toBe("unauthorized");
      }
    }
  });

  test("never changes an id's code, and a retired id stays taken", async () => {
    const id = "ab".repeat(20);
    await operator.deploy({ ...a1, id });
    expect((await operator.deploy({ ...a1, id })).id).toBe(id);
    expect((await refusal(operator.deploy({ ...pick(Keyed), id }))).code).toBe("conflict");
    expect((await refusal(operator.deploy({ ...a1, id, secrets }))).code).toBe("conflict");
    await client.requestVc(wallet, { id });
    const { retiredAt } = await operator.retire(id);
    expect(await refusal(client.requestVc(wallet, { id }))).toMatchObject({
      code: "not_found",
      message: expect.stringContaining("retired"),
    });
    expect((await refusal(operator.deploy({ ...a1, id }))).code).toBe("conflict");
    expect((await operator.list()).find((each) => each.id === id).retiredAt).toBe(retiredAt);
    expect((await client.call("catalog", {})).map((each) => each.id)).not.toContain(id);
  });

  test("stores nothing for bad code, plain secrets, or secrets that were meant for other code", async () => {
    const before = await operator.list();
    const envelope = await encryptSecrets(secrets, codeHashOf(Keyed.bytecode), (await client.info()).encryptionKey);
    const bytecode = Buffer.from(a1.bytecode).toString("hex");
    for (const params of [
      { bytecode: "abc" },
      { bytecode: "00" },
      { bytecode, secrets: "plain" },
      { bytecode, secrets: envelope },
    ]) {
      expect((await refusal(operator.call("deploy", { name: "X", ...params }))).code).toBe("invalid_input");
    }
    expect(await operator.list()).toEqual(before);
  });
});

describe("the store", () => {
  test("shows no secret, key, token or identity, and has every credential on record", async () => {
    const { credentialId } = await client.requestVc(wallet, { id: keyedId, params: at("/") });
    const files = readdirSync(worker.data).filter((name) => name.startsWith("assay.db"));
    const copy = Buffer.concat(files.map((name) => readFileSync(join(worker.data, name))));
    const rootKey = readFileSync(join(worker.data, "root.key"), "utf8").trim();
    const address = wallet.identity.slice(-40);
    for (const hidden of [...secrets, rootKey, "operator-token", address, Buffer.from(address, "hex")])
      expect(copy.includes(hidden)).toBe(false);
    expect(copy.includes(credentialId)).toBe(true);
  });

  test("is refused, untouched, with a wrong or missing root key or a newer format", async () => {
    const data = newFolder();
    await (await startWorker({ data })).close();
    const sql = (text) => {
      const database = new Sqlite(join(data, "assay.db"));
      const rows = database.prepare(text).all();
      database.close();
      return rows;
    };
    const contents = () => [sql("select * from settings"), sql("select * from tokens")];
    const before = contents();
    await expect(startWorker({ data, rootKey: "11".repeat(32), token: "another" })).rejects.toThrow(
      "The root key is not the one",
    );
    await expect(startWorker({ data, rootKey: "" })).rejects.toThrow("must be 64 hex digits, not 0");
    await expect(startWorker({ data, token: "pässword" })).rejects.toThrow("printable ASCII");
    renameSync(join(data, "root.key"), join(data, "moved"));
    await expect(startWorker({ data })).rejects.toThrow("has a store but no root key");
    renameSync(join(data, "moved"), join(data, "root.key"));
    expect(contents()).toEqual(before);
    sql("update settings set value = '99' where name = 'format' returning name");
    await expect(startWorker({ data })).rejects.toThrow("The store has format 99");
  });
});

describe("the server", () => {
  test.each([
    ["{", -32700],
    ['{"jsonrpc":"2.0","id":1,"method":"info","method":"list"}', -32700],
    ["[]", -32600],
    ['{"id":1,"method":"info"}', -32600],
    ['{"jsonrpc":"2.0","id":1,"method":"constructor"}', -32601],
    ['{"jsonrpc":"2.0","id":1,"method":"request-vc","params":{"subject":1}}', -32602],
  ])("answers %s with %d", async (body, code) => expect((await post(body)).error.code).toBe(code));

  test("takes a batch, leaves a notification unanswered, and refuses a huge body", async () => {
    const replies = await post([
      { jsonrpc: "2.0", method: "info" },
      { jsonrpc: "2.0", id: "a", method: "info" },
    ]);
    expect(replies).toMatchObject([{ id: "a", result: { id: worker.id, attestation: "none" } }]);
    expect((await post(" ".repeat(3_200_000))).error.data.code).toBe("limit_exceeded");
  });

  test("describes itself, and answers its probes", async () => {
    const { result } = await post({ jsonrpc: "2.0", id: 1, method: "rpc.discover" });
    expect(result.methods.find(({ name }) => name === "request-vc").params.map(({ name }) => name)).toContain(
      "assertions",
    );
    for (const path of ["/health", "/ready"]) expect((await fetch(worker.url + path)).status).toBe(200);
  });
});
