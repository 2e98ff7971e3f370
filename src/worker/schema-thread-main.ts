import { type MessagePort, parentPort } from "node:worker_threads";
import { LRUCache } from "lru-cache";
import { asAssayError } from "../common/errors.js";
import type { SchemaCheck } from "../vc/schema/compile.js";
import { throwOnFailures } from "../vc/schema/explain.js";
import { compileSchema } from "./schema-check.js";
import type { SchemaAnswer, SchemaQuestion } from "./schema-thread.js";

const port = parentPort as MessagePort;
const checks = new LRUCache<string, SchemaCheck>({ max: 256 });

port.on("message", async ({ id, schema, document }: SchemaQuestion) => {
  const answer: SchemaAnswer = { id };
  try {
    const check = checks.get(schema) ?? (await compileSchema(JSON.parse(schema)));
    checks.set(schema, check);
    if (document !== undefined) throwOnFailures(check(JSON.parse(document)));
  } catch (error) {
    answer.error = asAssayError(error).toJSON();
  }
  port.postMessage(answer);
});
