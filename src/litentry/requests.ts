// Declares the SCALE codecs of the requests that Litentry's clients send.
// An Enum's variants are numbered in order from 0, unless a list of indices follows them.

import { type Codec, type CodecType, Enum, Option, Struct, u8, u32 } from "scale-ts";
import { AssayError } from "../common/index.js";
import { type Identity, identityFrom } from "../identity/index.js";
import { Assertion } from "./assertion.js";
import { bytesUpTo, decode, fixed, vectorUpTo } from "./scale.js";

/** Large enough for the largest batch of assertions, written in hex. */
export const MAX_FRAME_BYTES = 320 * 1024;

const blob = bytesUpTo(MAX_FRAME_BYTES / 2, "a byte string");
const handle = bytesUpTo(64, "a handle");
const proofField = (name: string): Codec<Uint8Array> => bytesUpTo(128, name);
const field = proofField("a field of the proof");
const discordId = proofField("a Discord id");
const networks = vectorUpTo(128, "networks", u8);

export const WireIdentity = Enum({
  twitter: handle,
  discord: handle,
  github: handle,
  substrate: fixed(32),
  evm: fixed(20),
  bitcoin: fixed(33),
  solana: fixed(32),
  email: handle,
});
/** An identity as the client sent it: not validated, and with a handle's case unchanged. */
export type WireIdentity = CodecType<typeof WireIdentity>;

export function identityOf({ tag, value }: WireIdentity): Identity {
  return identityFrom(tag, value);
}

export const AesOutput = Struct({ ciphertext: blob, aad: blob, iv: fixed(12) });
export type AesOutput = CodecType<typeof AesOutput>;

export const AesRequest = Struct({ shard: fixed(32), wrappedKey: blob, payload: AesOutput });
export const RsaRequest = Struct({ shard: fixed(32), payload: blob });

const Signature = Enum({
  ed25519: fixed(64),
  sr25519: fixed(64),
  ecdsa: fixed(65),
  ethereum: fixed(65),
  bitcoin: fixed(65),
});

const signedMessage = Struct({ message: proofField("the signed message"), signature: Signature });

const ValidationData = Enum({
  web2: Enum({
    twitter: Enum({
      post: proofField("the tweet's URL or id"),
      oauth: Struct({ code: field, state: field, redirect: field }),
    }),
    discord: Enum({
      post: Struct({ channel: discordId, message: discordId, guild: discordId }),
      oauth: Struct({ code: field, redirect: field }),
    }),
    email: Struct({ email: field, code: field }),
  }),
  web3: Enum({ substrate: signedMessage, evm: signedMessage, bitcoin: signedMessage, solana: signedMessage }),
});
export type ValidationData = CodecType<typeof ValidationData>;

const parties = { signer: WireIdentity, who: WireIdentity };
const replyTo = { replyKey: Option(fixed(32)), requestId: fixed(32) };
const callIndices = [0, 1, 2, 3, 4, 6] as const;

export const TrustedCall = Enum(
  {
    link: Struct({ ...parties, identity: WireIdentity, proof: ValidationData, networks, ...replyTo }),
    deactivate: Struct({ ...parties, identity: WireIdentity, ...replyTo }),
    activate: Struct({ ...parties, identity: WireIdentity, ...replyTo }),
    requestVc: Struct({ ...parties, assertion: Assertion, ...replyTo }),
    setNetworks: Struct({ ...parties, identity: WireIdentity, networks, ...replyTo }),
    requestBatchVc: Struct({ ...parties, assertions: vectorUpTo(128, "assertions", Assertion), ...replyTo }),
  },
  callIndices,
);
export type TrustedCall = CodecType<typeof TrustedCall>;

const SignedCall = Struct({ call: TrustedCall, nonce: u32, signature: Signature });
export type SignedCall = CodecType<typeof SignedCall>;

const CallOperation = Enum({ indirect: SignedCall, direct: SignedCall });

/** Reads a TrustedOperation that holds a call. */
export function decodeCall(operation: Uint8Array): SignedCall {
  const [kind, index] = operation;
  if (kind === 2) throw new AssayError("invalid_input", "A getter goes to state_executeGetter.");
  if (kind !== undefined && kind < 2 && index !== undefined && !callIndices.some((each) => each === index)) {
    throw new AssayError("invalid_input", `Call ${index} is not supported.`);
  }
  return decode(CallOperation, operation, "The call").value;
}

export const TrustedGetter = Enum({ graph: WireIdentity }, [5]);

export const Getter = Enum({
  public: Enum({ nonce: WireIdentity, graphHash: WireIdentity }, [1, 2]),
  trusted: Struct({ getter: TrustedGetter, signature: Signature }),
});
