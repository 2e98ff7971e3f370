// Encodes and decodes the assertion in a Litentry request: a deployed contract's id, or a built-in kind.

import { bool, type Codec, createCodec, createDecoder, Option, Struct, Tuple, u8 } from "scale-ts";
import { AssayError } from "../common/index.js";
import { bytesUpTo, fixed } from "./scale.js";

const DYNAMIC = 27;
const ACHAINABLE = 11;

interface Dynamic {
  id: Uint8Array;
  params: Uint8Array | undefined;
  logs: boolean;
}

export interface BuiltIn {
  index: number;
  name: string;
  /** The kind's fields as they were sent. An enum is one byte. */
  fields: Uint8Array[];
}

export type Assertion = Dynamic | BuiltIn;

const DynamicFields = Struct({ id: fixed(20), params: Option(bytesUpTo(1024, "the params value")), logs: bool });

const choice = fixed(1);
// This also reads a list of enums, which SCALE lays out like a byte string.
const bytes = bytesUpTo(1024, "a field of a built-in assertion");

/** The built-in kinds by their variant index: each kind's name, and then the codecs of its fields. */
const kinds: Record<number, [string, ...Codec<Uint8Array>[]]> = {
  0: ["A1"],
  1: ["A2", bytes],
  2: ["A3", bytes, bytes, bytes],
  3: ["A4", bytes],
  4: ["A6"],
  5: ["A7", bytes],
  6: ["A8", bytes],
  7: ["A10", bytes],
  8: ["A11", bytes],
  9: ["A13", fixed(32)],
  10: ["A14"],
  12: ["A20"],
  13: ["OneBlock", choice],
  14: ["GenericDiscordRole", choice, choice],
  16: ["BnbDomainHolding"],
  17: ["BnbDigitDomainClub", choice],
  18: ["VIP3MembershipCard", choice],
  19: ["WeirdoGhostGangHolder"],
  20: ["LITStaking"],
  21: ["EVMAmountHolding", choice],
  22: ["BRC20AmountHolder"],
  23: ["CryptoSummary"],
  24: ["TokenHoldingAmount", choice],
  25: ["PlatformUser", choice],
  26: ["NftHolder", choice],
  28: ["LinkedIdentities"],
};

/** Throws for an unknown kind. Its length is unknown too, so the rest of the request cannot be read. */
function kindAt(index: number): { name: string; layout: Codec<Uint8Array[]> } {
  const [name, ...fields] = kinds[index] ?? [];
  if (name) return { name, layout: Tuple(...fields) };
  const what = index === ACHAINABLE ? "The built-in Achainable" : `An assertion of kind ${index}`;
  throw new AssayError("invalid_input", `${what} is not supported. Send the request without it.`);
}

export const Assertion: Codec<Assertion> = createCodec<Assertion>(
  (assertion) =>
    "id" in assertion
      ? Tuple(u8, DynamicFields).enc([DYNAMIC, assertion])
      : Tuple(u8, kindAt(assertion.index).layout).enc([assertion.index, assertion.fields]),
  createDecoder((input) => {
    const index = u8.dec(input);
    if (index === DYNAMIC) return DynamicFields.dec(input);
    const { name, layout } = kindAt(index);
    return { index, name, fields: layout.dec(input) };
  }),
);
