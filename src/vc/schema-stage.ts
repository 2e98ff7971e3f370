import { rpcUrl } from "../common/rpc-reply.js";
import type { Platform } from "./fetcher.js";
import { readJson } from "./parse.js";
import { ensure, type ParsedVc, type Reading } from "./reading.js";
import type { SchemaCheck } from "./schema/compile.js";
import type { SchemaFailure } from "./schema/explain.js";

export interface SchemaOptions {
  /** A JSON Schema that the credential must meet. */
  schema?: object;
  /** Fetch the schema that the credential names, and check that. */
  fetchSchema?: boolean;
  trust?: readonly string[];
}

/** A URN cannot be fetched, so it is asked of a trusted worker, or else of the one that the credential names. */
async function fetchSchema(
  { credential: { schemaId }, workerUrl }: Reading,
  trust: readonly string[],
  { fetch }: Platform,
): Promise<unknown> {
  ensure(schemaId, "It names no schema to fetch.");
  if (/^https?:/i.test(schemaId)) return readJson(await fetch(schemaId), "The schema");
  const typed = trust.find((entry) => /^https?:/i.test(entry));
  const worker = typed ?? workerUrl;
  ensure(
    worker && /^https?:/i.test(worker),
    `The schema ${schemaId} is not a URL, and no worker is known that serves it.`,
  );
  const url = rpcUrl(worker).replace(/rpc$/, `schemas/${encodeURIComponent(schemaId)}`);
  return readJson(await fetch(url, { typed: typed !== undefined }), "The schema");
}

export function failuresOf(check: SchemaCheck, { document }: ParsedVc): SchemaFailure[] {
  return check(document);
}

export async function checkSchema(
  reading: Reading,
  options: SchemaOptions,
  platform: Platform,
): Promise<string | { skipped: string }> {
  const given: unknown[] = options.schema === undefined ? [] : [options.schema];
  if (options.fetchSchema) given.push(await fetchSchema(reading, options.trust ?? [], platform));
  if (given.length === 0) return { skipped: "No schema was given." };
  const [{ schemaCompiler }, { throwOnFailures }] = await Promise.all([
    import("./schema/compile.js"),
    import("./schema/explain.js"),
  ]);
  for (const schema of given)
    throwOnFailures(failuresOf(platform.timeBoxed(await schemaCompiler(schema)), reading.credential));
  return "It meets its schema.";
}
