import { setImmediate } from "node:timers/promises";
import { type MessagePort, parentPort } from "node:worker_threads";
import { LRUCache } from "lru-cache";
import { asAssayError } from "../common/errors.js";
import type { SchemaCheck } from "../vc/schema/compile.js";
import { throwOnFailures } from "../vc/schema/explain.js";
import { compileSchema } from "./schema-check.js";
import type { SchemaAnswer, SchemaQuestion } from "./schema-thread.js";

const port = parentPort as MessagePort;
const checks = new LRUCache<string, SchemaCheck>({ max: 256 });

const lastInLine = new Map<string, Promise<void>>();

// Each schema has a line of its own, and the lines take turns: a flood of slow checks delays another schema by one or two.
port.on("message", async (question: SchemaQuestion) => {
  const { schema } = question;
  const answered = (lastInLine.get(schema)?.then(() => setImmediate()) ?? Promise.resolve()).then(() =>
    answer(question),
  );
  lastInLine.set(schema, answered);
  await answered;
  // Not at once: the next message may be waiting, and would never find a line to join.
  await setImmediate();
  if (lastInLine.get(schema) === answered) lastInLine.delete(schema);
});

async function answer({ id, schema, document }: SchemaQuestion): Promise<void> {
  const reply: SchemaAnswer = { id };
  try {
    const check = checks.get(schema) ?? (await compileSchema(JSON.parse(schema)));
    checks.set(schema, check);
    if (document !== undefined) throwOnFailures(check(JSON.parse(document)));
  } catch (error) {
    reply.error = asAssayError(error).toJSON();
  }
  port.postMessage(reply);
}
