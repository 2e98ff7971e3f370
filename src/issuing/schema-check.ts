// Compiles a JSON Schema into a check that gives up after a time limit.

import { timeBoxed } from "../common/node.js";
import { type SchemaCheck, schemaCompiler } from "../vc/index.js";

/** A hostile schema blocks the calling thread until the limit, so a worker calls this through `SchemaThread`. */
export async function compileSchema(schema: unknown): Promise<SchemaCheck> {
  return timeBoxed(await schemaCompiler(schema));
}
