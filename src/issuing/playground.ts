import { z } from "zod";
import { encodeAsDeclared } from "../common/abi/declared-params.js";
import type { ErrorData } from "../common/errors.js";
import { validate } from "../common/validate.js";
import type { RunStats } from "../engine/engine.js";
import { type Mocks, mockTransport } from "../net/stand-ins/mocks.js";
import { compileSource } from "../solidity/index.js";
import type { Gate } from "../worker/runtime/gate.js";
import type { Worker } from "../worker/runtime/worker.js";
import { localTarget, prepareLocally, runLocally } from "./local-run.js";
import { type Moment, timeline } from "./timeline.js";

const playShape = z.strictObject({
  source: z.string().max(200_000),
  identities: z.array(z.string()).max(1000),
  params: z.array(z.strictObject({ type: z.string(), value: z.string() })).max(1000),
  secrets: z.array(z.string()).max(1000),
  mocks: z.union([z.array(z.unknown()), z.record(z.string(), z.unknown())]),
  schema: z.record(z.string(), z.unknown()).optional(),
});

export interface Played {
  credential?: string;
  error?: ErrorData;
  timeline: Moment[];
  stats?: RunStats;
}

/** As `assay run` does, with a throwaway key; but it reads no file, and only mocks answer HTTP. */
export async function play({ engine }: Worker, sent: unknown, gate: Gate): Promise<Played> {
  try {
    const { source, identities, params, secrets, mocks, schema } = validate(playShape, sent, "The run is wrong");
    const transport = mockTransport(mocks as Mocks);
    const contract = await compileSource("Playground.sol", source);
    const input = { identities, params: encodeAsDeclared(params, contract.params), transport, schemas: [schema] };
    const program = await prepareLocally(engine, contract);
    const { credential, error, logs, exchanges, stats } = await runLocally(
      engine,
      localTarget(program, { secrets }),
      input,
    );
    return { credential, error: error && gate(error).toJSON(), timeline: timeline(logs, exchanges), stats };
  } catch (error) {
    return { error: gate(error).toJSON(), timeline: [] };
  }
}
