// Declares the SCALE codecs of the replies in Litentry's protocol, with only the variants that Assay sends.

import {
  _void,
  Bytes,
  bool,
  type CodecType,
  Enum,
  Option,
  Result,
  Struct,
  str,
  Tuple,
  u8,
  u32,
  Vector,
} from "scale-ts";
import { parseIdentity } from "../identity/index.js";
import type { GraphEntry } from "../worker/index.js";
import { Assertion } from "./assertion.js";
import { AesOutput, WireIdentity } from "./requests.js";
import { fixed } from "./scale.js";

const hash = fixed(32);

const OpStatus = Enum({ submitted: _void, inBlock: hash, invalid: _void }, [0, 4, 10]);

export const Frame = Struct({
  value: Bytes(),
  doWatch: bool,
  status: Enum({ ok: _void, operation: Tuple(OpStatus, hash), error: _void }),
});
export type Frame = CodecType<typeof Frame>;

/** A variant that has no fields. */
export function bare<const Tag extends string>(tag: Tag): { tag: Tag; value: undefined } {
  return { tag, value: undefined };
}

export function okFrame(value: Uint8Array): Frame {
  return { value, doWatch: false, status: bare("ok") };
}

export function errorFrame(message: string): Frame {
  return { value: str.enc(message), doWatch: false, status: bare("error") };
}

export function operationFrame(status: CodecType<typeof OpStatus>, operation: Uint8Array, value: Uint8Array): Frame {
  return { value, doWatch: false, status: { tag: "operation", value: [status, operation] } };
}

/** The frame that opens a stream. */
export function submittedFrame(operation: Uint8Array): Frame {
  return { ...operationFrame(bare("submitted"), operation, new Uint8Array()), doWatch: true };
}

const Detail = Enum(
  {
    unauthorizedSigner: _void,
    stfError: str,
    parseError: _void,
    dataProviderError: str,
    invalidIdentity: _void,
    wrongWeb2Handle: _void,
    unexpectedMessage: _void,
    verifyWeb3SignatureFailed: _void,
  },
  [1, 2, 4, 5, 6, 7, 8, 10],
);
export type Detail = CodecType<typeof Detail>;

/** The first four variants have the same tags as the `TrustedCall` variants that they refuse. */
export const StfError = Enum(
  { link: Detail, deactivate: Detail, activate: Detail, setNetworks: Detail, invalidNonce: Tuple(u32, u32) },
  [0, 1, 2, 5, 24],
);
export type StfError = CodecType<typeof StfError>;

const VcError = Enum(
  {
    unexpectedCall: str,
    duplicateAssertionRequest: _void,
    requestPayloadDecodingFailed: _void,
    identityAlreadyLinked: _void,
    noEligibleIdentity: _void,
    unauthorizedSigner: _void,
    assertionBuildFailed: Enum({ of: Tuple(Assertion, Detail) }),
    missingAesKey: _void,
    signatureVerificationFailed: _void,
  },
  [0, 1, 3, 5, 6, 8, 9, 10, 13],
);
export type VcError = CodecType<typeof VcError>;

export const VcResult = Struct({ credential: AesOutput, logs: Option(AesOutput), added: AesOutput, graphHash: hash });
export const VcResultOrError = Struct({ result: Result(Bytes(), VcError), index: u8, count: u8 });
export type VcAnswer = CodecType<typeof VcResultOrError>["result"];

export const GraphResult = Struct({ changed: AesOutput, graphHash: hash });

const IdGraph = Vector(Struct({ identity: WireIdentity, linkBlock: u32, networks: Vector(u8), inactive: bool }));

export function encodeGraph(entries: readonly GraphEntry[]): Uint8Array {
  return IdGraph.enc(
    entries.map(({ did, position, networks, active }) => {
      const { kind, payload } = parseIdentity(did);
      return { identity: { tag: kind, value: payload }, linkBlock: position, networks, inactive: !active };
    }),
  );
}
