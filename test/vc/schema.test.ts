import { readdirSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { createIssuer } from "../../src/issuing/keys.js";
import { compileSchema } from "../../src/issuing/schema-check.js";
import { loadContract } from "../../src/solidity/index.js";
import { describeFailure } from "../../src/vc/schema/explain.js";
import { inferSchema } from "../../src/vc/schema/infer.js";
import { parseVc, validateVc } from "../../src/verifier/node.js";
import { issueLitentry } from "../support/litentry.js";
import { startProvider } from "../support/provider.js";
import { hasShared, readShared, sharedPath } from "../support/shared.js";
import { newWallet, refusal, startWorker } from "../support/worker.js";

const failures = async (schema, document) => (await compileSchema(schema))(document).map(describeFailure);
const issuer = createIssuer(Buffer.alloc(32, 7), { name: "Test", endpoint: "https://worker.example" });
const credentialOf = (assertions, more = {}) =>
  issueLitentry(
    { description: "", type: "T", assertions, schemaUrl: "urn:s", value: true, ...more },
    "did:litentry:github:a",
    issuer,
    new Date(),
  );

test("a failure gives the pointer, what was found and what was wanted", async () => {
  const schema = {
    required: ["a/b"],
    additionalProperties: false,
    properties: { n: { type: "number" }, day: { format: "date" }, list: { maxItems: 1 }, "a/b": {} },
  };
  expect(await failures(schema, { n: "1", day: "2023-02-30", list: [1, 2], x: true })).toEqual([
    "/a~1b: found nothing, wanted a value",
    "/x: found true, wanted nothing",
    '/n: found "1", wanted the type number',
    '/day: found "2023-02-30", wanted a value that must match format "date"',
    "/list: found 2 items, wanted a value that must not have more than 1 items",
  ]);
});

test.each(["anyOf", "oneOf"])("of the branches of %s, only the one that was meant is reported", async (keyword) => {
  const branch = (token, bound) => ({
    properties: { token: { const: token }, range: { properties: { bound: { enum: [bound] } } } },
  });
  const schema = {
    definitions: { eth: branch("eth", "2") },
    items: { [keyword]: [branch("btc", "1"), { $ref: "#/definitions/eth" }, branch("sol", "3")] },
  };
  expect(await failures(schema, [{ token: "eth", range: { bound: "3" } }])).toEqual([
    '/0/range/bound: found "3", wanted "2"',
  ]);
  expect(await failures(schema, [{ token: "ETH", range: { bound: "2" } }])).toEqual([
    '/0/token: found "ETH", wanted one of ["btc","eth","sol"]',
  ]);
});

test("each draft's own keywords work", async () => {
  const draft = (name) => `https://json-schema.org/draft/${name}/schema`;
  expect(
    await failures({ $schema: "http://json-schema.org/draft-07/schema#", items: [{ const: 1 }] }, [2, 3]),
  ).toHaveLength(1);
  expect(await failures({ $schema: draft("2019-09"), unevaluatedProperties: false }, { a: 1 })).toHaveLength(1);
  expect(await failures({ $schema: draft("2020-12"), prefixItems: [{ const: 1 }] }, [2, 3])).toHaveLength(1);
});

test.each([
  [{ $ref: "https://schemas.example/a.json" }, "nothing is fetched"],
  [{ $schema: "http://json-schema.org/draft-04/schema#" }, "is not draft 07"],
  [{ $async: true }, "$async"],
  [{ type: "text" }, "cannot be used"],
  [[], "not a JSON object"],
])("%j is refused", (schema, message) => expect(compileSchema(schema)).rejects.toThrow(message));

test("an inferred schema takes its samples and their kin, and no other type or structure", async () => {
  const range = (op, dst) => [{ and: [{ src: "$amount", op, dst }] }];
  const samples = [range(">", "0"), range(">=", "5"), [{ src: "$top", op: "==", dst: "true" }]].map((clauses) =>
    credentialOf(clauses),
  );
  const check = await compileSchema(inferSchema(samples.map((each) => parseVc(each).claim)));
  expect([...samples, credentialOf(range(">", "7"), { value: false })].flatMap(check)).toEqual([]);
  for (const other of [
    credentialOf(range("<", "5")),
    credentialOf([{ or: range(">", "0")[0].and }]),
    credentialOf([]),
    credentialOf(range(">", "0"), { type: "U" }),
  ]) {
    expect(check(other)).not.toEqual([]);
  }
});

test("a schema that a credential names is fetched only through the guard", async () => {
  const provider = await startProvider(({ url }) => (url === "/strict" ? { required: ["absent"] } : {}));
  const stage = async (path, options) =>
    (
      await validateVc(credentialOf([], { schemaUrl: provider.url + path }), {
        anyIssuer: true,
        fetchSchema: true,
        ...options,
      })
    ).stages.at(-1);
  expect([await stage("/", {}), provider.requests.length]).toMatchObject([
    { result: "failed", message: expect.stringContaining("not public") },
    0,
  ]);
  expect((await stage("/", { allowHosts: [provider.host] })).result).toBe("passed");
  expect((await stage("/strict", { allowHosts: [provider.host] })).message).toContain("/absent: found nothing");
  await provider.close();
});

describe("on a worker", async () => {
  const { operator, client, url, close } = await startWorker();
  afterAll(close);
  const { bytecode, schema: stock } = await loadContract("A1");
  const deploy = async (schema) => (await operator.deploy({ name: "A1", bytecode, schema })).id;
  const ask = (id) => refusal(client.requestVc(newWallet(), { id }));
  const described = (rule) => ({ properties: { credentialSubject: { properties: { description: rule } } } });

  test("a credential that misses its schema is not returned, and a bad schema is not deployed", async () => {
    expect(await ask(await deploy(described({ const: "" })))).toMatchObject({
      code: "schema_mismatch",
      details: { failures: [{ pointer: "/credentialSubject/description" }] },
    });
    expect((await refusal(deploy({ $ref: `${url}/health` }))).code).toBe("invalid_input");
  });

  test("a stock assertion carries its schema, which is served by either id", async () => {
    for (const id of [await deploy(undefined), encodeURIComponent(stock.$id)])
      expect(await (await fetch(`${url}/schemas/${id}`)).json()).toEqual(stock);
    expect((await fetch(`${url}/schemas/absent`)).status).toBe(404);
  });

  test("a catastrophic pattern is given up on, and others are served meanwhile", async () => {
    const [hostile, plain] = [await deploy(described({ pattern: "^(.+)+(.+)+!$" })), await deploy(undefined)];
    const order = [];
    const slow = client.requestVcs(newWallet(), Array(4).fill({ id: hostile })).finally(() => order.push("hostile"));
    order.push((await ask(plain)).code);
    expect((await slow).map(({ error }) => error.code)).toEqual(Array(4).fill("limit_exceeded"));
    expect(order).toEqual(["none", "hostile"]);
  });
});

test.skipIf(!hasShared)(
  "every one of Litentry's schemas compiles, and the credentials beside them pass theirs",
  async () => {
    const filesIn = (folder) =>
      readdirSync(sharedPath(folder), { recursive: true }).filter(
        (name) => name.endsWith(".json") && !name.endsWith("latest.json"),
      );
    const checks = new Map();
    for (const name of filesIn("data/litentry/schemas"))
      checks.set(name, await compileSchema(JSON.parse(readShared(`data/litentry/schemas/${name}`))));
    const credentials = filesIn("data/litentry/credentials");
    expect([checks.size > 60, credentials.length > 20]).toEqual([true, true]);
    for (const name of credentials) {
      const { document, schemaId, claim } = parseVc(readShared(`data/litentry/credentials/${name}`));
      // Some name no schema. Their file's name starts with its version, and one of that version must fit.
      const version = `${/\d-\d-\d/.exec(name)[0]}.json`;
      const own = schemaId
        ? [schemaId.split("/schemas/")[1]]
        : [...checks.keys()].filter((key) => key.endsWith(version) && !key.startsWith("0-base"));
      expect(
        own.some((key) => checks.get(key)(document).length === 0),
        `${name}: ${claim.type}`,
      ).toBe(true);
    }
  },
);
