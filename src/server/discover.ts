// Describes the JSON-RPC API as an OpenRPC document (https://spec.open-rpc.org), for `rpc.discover`.

import { z } from "zod";
import { api } from "../api/schemas.js";
import { version } from "../common/node.js";

export function describeApi(): object {
  const methods = Object.entries(api).map(([name, { summary, access, params, result }]) => {
    const { properties = {}, required = [] } = z.toJSONSchema(params, { target: "draft-7", io: "input" });
    const { $schema: _, ...schema } = z.toJSONSchema(result, { target: "draft-7", io: "input" });
    return {
      name,
      summary,
      "x-access": access,
      paramStructure: "by-name",
      params: Object.entries(properties).map(([name, schema]) => ({ name, required: required.includes(name), schema })),
      result: { name: "result", schema },
    };
  });
  return { openrpc: "1.3.2", info: { title: "Assay worker", version }, methods };
}
