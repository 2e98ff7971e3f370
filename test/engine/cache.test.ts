import { expect, test } from "vitest";
import { Cache } from "../../src/engine/cache.js";

const key = (name) => Buffer.from(String(name));
const value = new Uint8Array(872);

function newCache() {
  const clock = { ms: 0 };
  return { clock, cache: new Cache({ cacheBytes: 4096, cacheBytesInAll: 10_000 }, () => clock.ms) };
}

test("an entry that has lapsed cannot be revived", () => {
  const { cache, clock } = newCache();
  for (const name of ["early", "late"]) cache.set("a", key(name), value, 1);
  clock.ms = 999;
  expect(cache.setLifetime("a", key("early"), 10)).toBe(true);
  clock.ms = 1000;
  expect(cache.setLifetime("a", key("late"), 10)).toBe(false);
  expect([cache.get("a", key("early")), cache.get("a", key("late"))]).toEqual([value, null]);
  cache.setLifetime("a", key("early"), 0);
  expect(cache.get("a", key("early"))).toBeNull();
});

test("a deployment that fills its cache loses its own oldest entries, and nobody else's", () => {
  const { cache } = newCache();
  cache.set("other", key(0), value, 60);
  for (let index = 0; index < 10; index++) cache.set("a", key(index), value, 60);
  expect([5, 6, 9].map((index) => cache.get("a", key(index)) !== null)).toEqual([false, true, true]);
  expect(cache.get("other", key(0))).toBe(value);
});

test("all caches together are bounded", () => {
  const { cache } = newCache();
  const names = ["a", "b", "c", "d"];
  for (const name of names) for (let index = 0; index < 4; index++) cache.set(name, key(index), value, 60);
  expect(names.map((name) => cache.get(name, key(3)) !== null)).toEqual([false, false, true, true]);
});

test("a value that is too large is not kept, and does not leave the old one in its place", () => {
  const { cache } = newCache();
  cache.set("a", key(0), value, 60);
  expect([cache.set("a", key(0), new Uint8Array(5000), 60), cache.get("a", key(0))]).toEqual([false, null]);
});
