// Finds the unknown keywords and formats in a JSON Schema, which validation would silently ignore.

import { isObject, type JsonObject, quoted } from "../../common/index.js";
import { loadDraft } from "./compile.js";

/** Keywords whose value is a schema or a list of them, and those whose value has schemas by name. */
const NESTS =
  /^(allOf|anyOf|oneOf|not|if|then|else|items|prefixItems|contains|propertyNames|(additional|unevaluated)(Items|Properties))$/;
const NESTS_BY_NAME = /^(properties|patternProperties|definitions|\$defs|dependencies|dependentSchemas)$/;
/** Keywords not to warn about: Ajv supports `$anchor` without listing it, and `x-` marks an extension. */
const INTENDED = /^(\$anchor$|x-)/;

function* subschemas(schema: unknown, place: string): Generator<[JsonObject, string]> {
  if (!isObject(schema)) return;
  yield [schema, place];
  for (const [keyword, value] of Object.entries(schema)) {
    const nests = NESTS.test(keyword);
    if (nests ? Array.isArray(value) : NESTS_BY_NAME.test(keyword)) {
      for (const [name, each] of Object.entries(value ?? {})) yield* subschemas(each, `${place}/${keyword}/${name}`);
    } else if (nests) yield* subschemas(value, `${place}/${keyword}`);
  }
}

/** Returns a warning for each unknown keyword or format, since a misspelt one checks nothing. */
export async function ignoredIn(schema: JsonObject): Promise<string[]> {
  const { RULES, formats } = (await loadDraft(schema.$schema))();
  return [...subschemas(schema, "#")].flatMap(([each, place]) => {
    const unknown = Object.keys(each)
      .filter((keyword) => !Object.hasOwn(RULES.keywords, keyword) && !INTENDED.test(keyword))
      .map((keyword) => `keyword ${quoted(keyword)}`);
    const { format } = each;
    if (typeof format === "string" && !Object.hasOwn(formats, format)) unknown.push(`format ${quoted(format)}`);
    return unknown.map((what) => `the ${what} at ${place} is unknown, and checks nothing`);
  });
}
