import { timeBoxed } from "../common/node.js";
import { type SchemaCheck, schemaCompiler } from "../vc/index.js";

/** A check that gives up on a hostile schema. It holds its thread until then, so a worker uses `SchemaThread`. */
export async function compileSchema(schema: unknown): Promise<SchemaCheck> {
  return timeBoxed(await schemaCompiler(schema));
}
