// Infers a JSON Schema from sample claims.

import type { Clause, Comparison, JsonObject } from "../../common/index.js";
import type { Claim } from "../parsed.js";

const distinct = (values: string[]): string[] => [...new Set(values)];

const oneOf = (values: string[]): JsonObject =>
  new Set(values).size === 1 ? { const: values[0] } : { enum: distinct(values) };

/** Returns a key that is the same for clause lists that differ only in `op` and `dst`. */
function shapeOf(clauses: Clause[]): string {
  return JSON.stringify(clauses, (key, value) => (key === "op" || key === "dst" ? undefined : value));
}

function object(properties: JsonObject): JsonObject {
  return { type: "object", required: Object.keys(properties), properties };
}

/** All the `samples` must have the same shape (see `shapeOf`). */
function clauseSchema(samples: Clause[]): JsonObject {
  const key = (["and", "or"] as const).find((name) => samples.every((sample) => name in sample));
  if (key) return object({ [key]: listSchema(samples.map((sample) => Reflect.get(sample, key))) });
  const column = (name: keyof Comparison): string[] => (samples as Comparison[]).map((sample) => sample[name]);
  return object({
    src: oneOf(column("src")),
    op: oneOf(column("op")),
    dst: { type: "string", examples: distinct(column("dst")) },
  });
}

function listSchema(samples: Clause[][]): JsonObject {
  const [first = []] = samples;
  const items = first.map((_, index) => clauseSchema(samples.map((sample) => sample[index] as Clause)));
  return { type: "array", minItems: items.length, maxItems: items.length, ...(items.length > 0 && { items }) };
}

/** Builds a draft-07 schema for every format. It fixes the type and clause structure, and leaves the values open. */
export function inferSchema(claims: Claim[], id?: string): JsonObject {
  const lists = claims.map(({ assertions }) => assertions);
  const shapes = distinct(lists.map(shapeOf)).map((shape) =>
    listSchema(lists.filter((list) => shapeOf(list) === shape)),
  );
  const type = oneOf(claims.map((claim) => claim.type));
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    ...(id && { $id: id }),
    title: claims[0]?.type,
    description: claims[0]?.description,
    ...object({
      credentialSubject: {
        ...object({
          assertions: shapes.length === 1 ? shapes[0] : { anyOf: shapes },
          values: { type: "array", minItems: 1, maxItems: 1, items: { type: "boolean" } },
        }),
        $comment: "The Litentry format has the claim's type in `type`, and the standard formats in `assertionType`.",
        if: { required: ["assertionType"] },
        // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's keyword
        then: { properties: { assertionType: type } },
        else: { required: ["type"], properties: { type } },
      },
    }),
  };
}
