// Routes each JSON-RPC method of Litentry's worker protocol to its handler.
// Failures are sent inside `result`, because Litentry's SDK waits for ever on a JSON-RPC error.

import { base58 } from "@scure/base";
import { compact, str } from "scale-ts";
import { AssayError, fromHex, quoted, toHex } from "../common/index.js";
import { requestCredentials } from "./credentials.js";
import type { Exchange } from "./exchange.js";
import { executeGetter, nonceOf } from "./getters.js";
import { submitGraphCall } from "./graph-calls.js";
import { errorFrame, Frame, okFrame, submittedFrame } from "./replies.js";
import { AesOutput, RsaRequest, WireIdentity } from "./requests.js";
import { decode } from "./scale.js";
import { checkShard, encrypt, type Shielding } from "./shielding.js";
import type { Protocol } from "./socket.js";

type Method = (exchange: Exchange, params: unknown[]) => Promise<Frame>;

function hexParam(param: unknown, what = "The request"): Uint8Array {
  if (typeof param !== "string")
    throw new AssayError("invalid_input", `${what} is missing: give it as hex, in params.`);
  return fromHex(param, what);
}

/** Turns a param that is not hex into no bytes, so that it is refused like any other request that cannot be decoded. */
function hexOrEmpty(param: unknown): Uint8Array {
  try {
    return hexParam(param);
  } catch {
    return new Uint8Array();
  }
}

function shardParam(param: unknown): Uint8Array {
  if (typeof param === "string" && /^[1-9A-HJ-NP-Za-km-z]{32,44}$/.test(param)) return base58.decode(param);
  throw new AssayError("invalid_input", "The shard must be 32 bytes in base58.");
}

const mrenclave: Method = async ({ worker }) => okFrame(worker.issuer.mrenclave);

const methods: Record<string, Method> = {
  author_requestVc: (exchange, [request]) => requestCredentials(exchange, hexOrEmpty(request)),
  author_submitAndWatchAesRequest: (exchange, [request]) => submitGraphCall(exchange, hexParam(request)),
  async author_getNextNonce({ worker }, [shard, signer]) {
    checkShard(worker, shardParam(shard));
    return okFrame(await nonceOf(worker, decode(WireIdentity, hexParam(signer, "The identity"), "The identity")));
  },
  async state_executeGetter({ worker }, [request]) {
    // Despite the type's name, the payload is not encrypted.
    const { shard, payload } = decode(RsaRequest, hexParam(request), "The request");
    checkShard(worker, shard);
    return okFrame(await executeGetter(worker, payload));
  },
  async state_executeAesGetter({ worker, shielding }, [request]) {
    const { plaintext, transportKey } = await shielding.open(hexParam(request));
    return okFrame(AesOutput.enc(encrypt(transportKey, await executeGetter(worker, plaintext))));
  },
  author_getShieldingKey: async ({ shielding }) => okFrame(str.enc(await shielding.publicKey())),
  author_getShard: mrenclave,
  state_getMrenclave: mrenclave,
  author_getEnclaveSignerAccount: async ({ worker }) => okFrame(str.enc(toHex(worker.issuer.publicKey))),
  // Calls run as they arrive, so the list is always empty.
  author_pendingTrustedCallsFor: async () => okFrame(compact.enc(0)),
};

const replyOf = (id: unknown, frame: Frame): object => ({ jsonrpc: "2.0", result: toHex(Frame.enc(frame)), id });

export function workerProtocol(worker: Exchange["worker"], shielding: Shielding): Protocol {
  return {
    async answer({ id, method, params }, { send, log, ...origin }) {
      const run = Object.hasOwn(methods, method) ? methods[method] : undefined;
      if (!run) throw new AssayError("not_found", `There is no method ${quoted(method)}.`);
      const started = performance.now();
      const stream = (frame: Frame): void => send(replyOf(id, frame));
      const last = await run({ ...origin, worker, shielding, stream }, params);
      log.info({ method, ms: Math.round(performance.now() - started) }, "litentry");
      return replyOf(id, last);
    },
    refuse({ id, method }, error) {
      const last = replyOf(id, errorFrame(error.message));
      // Litentry's command line ignores the first frame of a reply to author_requestVc, so the error goes second.
      return method === "author_requestVc" ? [replyOf(id, submittedFrame(new Uint8Array(32))), last] : [last];
    },
  };
}
