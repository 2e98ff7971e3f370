import { expect, onTestFinished, test } from "vitest";
import { SchemaThread } from "../../../src/worker/assertions/schema-thread.js";

test("quick checks do not each wait for one of a flood of slow ones", async () => {
  const thread = new SchemaThread();
  onTestFinished(() => thread.close());
  const [slow, quick] = [{ properties: { a: { pattern: "^(a+)+$" } } }, { required: ["a"] }].map((schema) =>
    JSON.stringify(schema),
  );
  await Promise.all([thread.check(slow), thread.check(quick, { a: 1 })]);

  const stopped = [];
  const flood = Array.from({ length: 12 }, () =>
    thread.check(slow, { a: `${"a".repeat(50)}!` }).catch(({ code }) => stopped.push(code)),
  );
  await Promise.all(Array.from({ length: 12 }, () => thread.check(quick, { a: 1 })));
  await flood[0];
  expect(stopped[0]).toBe("limit_exceeded");
  expect(stopped.length).toBeLessThan(6);
});
