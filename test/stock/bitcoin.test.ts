import { describe, expect, test } from "vitest";
import { bitcoin, brc20, GENIIDATA_KEY, many, multiaddr, SEGWIT_1 } from "./fakes.js";
import { holding, rangeOf } from "./support.js";

const secrets = [GENIIDATA_KEY];

describe("Bitcoin", () => {
  const active = ({ query }) => query.active.split("|");
  const ofSegwit = (rows) => (request) => brc20(request, request.query.address === SEGWIT_1 ? rows : []);
  const mmss = (answer) => holding("mmss", { identities: [bitcoin(1)], secrets, answer });
  const others = (count) => many(count, (i) => [`t${i}`, "5000"]);

  test("two keys that share a Taproot address count it once", async () => {
    const identities = [bitcoin(1), bitcoin(1).replace("0x02", "0x03"), bitcoin(1)];
    const run = await holding("btc", { identities, answer: (request) => multiaddr(active(request).length * 1e8) });
    expect(rangeOf(run)).toBe(">= 5, < 10: true");
    expect(run.asked.flatMap(active)).toHaveLength(9);
    expect(run.asked.flatMap(active)).toContain(SEGWIT_1);
  });

  test("BRC-20 counts the overall balance, of a tick in any case", async () => {
    const run = await mmss(
      ofSegwit([
        ["ordi", "900"],
        ["MMSS", "20.000000000000000000"],
      ]),
    );
    expect(rangeOf(run)).toBe(">= 20, < 50: true");
    expect(run.asked).toHaveLength(5);
    expect(run.asked[0]).toMatchObject({
      headers: { "api-key": "geniidata-test-key" },
      query: { tick: "mmss" },
      url: { pathname: "/api/1/brc20/balance" },
    });
  });

  test("an empty list is no holding, not a failure", async () => {
    expect(rangeOf(await mmss(ofSegwit([])))).toBe(">= 0, < 1: false");
  });

  test.each([
    ["the 101st row is found", [...others(100), ["mmss", "50"]], ">= 50, < 100: true", ["0", "100"]],
    ["the 100th row needs no second page", [...others(99), ["mmss", "1"], ...others(1)], ">= 1, < 20: true", ["0"]],
    ["100 rows of other ticks are nothing", others(100), ">= 0, < 1: false", ["0", "100"]],
  ])("%s", async (_, rows, range, offsets) => {
    const run = await mmss(ofSegwit(rows));
    expect(rangeOf(run)).toBe(range);
    expect(run.asked.filter(({ query }) => query.address === SEGWIT_1).map(({ query }) => query.offset)).toEqual(
      offsets,
    );
  });

  test("a provider that gives the first page again is refused", async () => {
    const { error } = await mmss(({ query }) => ofSegwit(others(101))({ query: { ...query, offset: "0" } }));
    expect(error).toMatchObject({ code: "provider_failed", message: expect.stringContaining("/data/offset") });
  });

  test("a missing key is named, before any call", async () => {
    const { error, asked } = await holding("ordi", { identities: [bitcoin(1)] });
    expect(error).toMatchObject({ code: "contract_reverted", message: expect.stringContaining("GENIIDATA_KEY") });
    expect(asked).toEqual([]);
  });

  test("64 keys fit the default limits for btc, with short URLs", async () => {
    const answer = (request) => multiaddr(active(request).length * 12_500_000);
    const run = await holding("btc", { identities: many(64, bitcoin), answer });
    expect(rangeOf(run)).toBe(">= 40, < 50: true");
    expect(new Set(run.asked.flatMap(active)).size).toBe(320);
    for (const { url } of run.asked) expect(url.href.length).toBeLessThan(2000);
  });

  test("64 keys fit the default limits for a BRC-20 token", async () => {
    const answer = (request) => brc20(request, [["ORDI", "1.5625"]]);
    const run = await holding("ordi", { identities: many(64, bitcoin), secrets, answer });
    expect(rangeOf(run)).toBe(">= 500: true");
    expect(run.asked).toHaveLength(320);
  });
});
