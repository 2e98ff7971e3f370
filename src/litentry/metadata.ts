// Builds the Substrate runtime metadata (version 14) that chain.ts serves, describing only the registry of workers.

import { concatBytes } from "@noble/hashes/utils.js";
import { Bytes, type CodecType, compact, Enum, Option, Struct, str, u8, u32, Vector } from "scale-ts";
import { utf8 } from "../common/index.js";

const texts = Vector(str);
const Field = Struct({ name: Option(str), type: compact, typeName: Option(str), docs: texts });
const Definition = Enum({
  composite: Vector(Field),
  variant: Vector(Struct({ name: str, fields: Vector(Field), index: u8, docs: texts })),
  sequence: compact,
  array: Struct({ length: u32, type: compact }),
  tuple: Vector(compact),
  primitive: u8,
});
const Type = Struct({
  id: compact,
  path: texts,
  params: Vector(Struct({ name: str, type: Option(compact) })),
  definition: Definition,
  docs: texts,
});
const StorageEntry = Struct({
  name: str,
  modifier: u8,
  type: Enum({ map: Struct({ hashers: Vector(u8), key: compact, value: compact }) }, [1]),
  fallback: Bytes(),
  docs: texts,
});
const Pallet = Struct({
  name: str,
  storage: Option(Struct({ prefix: str, entries: Vector(StorageEntry) })),
  calls: Option(compact),
  events: Option(compact),
  constants: Vector(Bytes()),
  errors: Option(compact),
  index: u8,
});
const Metadata = Struct({
  version: u8,
  types: Vector(Type),
  pallets: Vector(Pallet),
  extrinsic: Struct({ type: compact, version: u8, extensions: Vector(Bytes()) }),
  runtime: compact,
});

const primitives = { u8: 3, u16: 4, u32: 5, u64: 6 };
const modifiers = { optional: 0, default: 1 };
const BLAKE2_128_CONCAT = 2;

const types: CodecType<typeof Type>[] = [];

/** Adds a type to the registry, and gives its id. */
function define(definition: CodecType<typeof Definition>, path = "", parameter?: number): number {
  const params = parameter === undefined ? [] : [{ name: "T", type: parameter }];
  return types.push({ id: types.length, path: path ? path.split("::") : [], params, definition, docs: [] }) - 1;
}

function field(type: number, name?: string): CodecType<typeof Field> {
  return { name, type, typeName: undefined, docs: [] };
}

function enumOf(path: string, variants: Record<string, number[]>, parameter?: number): number {
  const value = Object.entries(variants).map(([name, fields], index) => ({
    name,
    fields: fields.map((type) => field(type)),
    index,
    docs: [],
  }));
  return define({ tag: "variant", value }, path, parameter);
}

function mapOf(name: string, key: number, value: number, modifier: number): CodecType<typeof StorageEntry> {
  const map = { hashers: [BLAKE2_128_CONCAT], key, value };
  return { name, modifier, type: { tag: "map", value: map }, fallback: Uint8Array.of(0), docs: [] };
}

const primitive = (name: keyof typeof primitives): number => define({ tag: "primitive", value: primitives[name] });
const optionOf = (type: number): number => enumOf("Option", { None: [], Some: [type] }, type);

const byte = primitive("u8");
const timestamp = primitive("u64");
const bytes32 = define({ tag: "array", value: { length: 32, type: byte } });
const bytes = define({ tag: "sequence", value: byte });
const unit = define({ tag: "tuple", value: [] });
const account = define({ tag: "composite", value: [field(bytes32)] }, "sp_core::crypto::AccountId32");
const accounts = define({ tag: "sequence", value: account });
const workerType = enumOf("pallet_teebag::types::WorkerType", { Identity: [], BitAcross: [] });

const enclaveFields = Object.entries({
  worker_type: workerType,
  worker_mode: enumOf("pallet_teebag::types::WorkerMode", { OffChainWorker: [], Sidechain: [] }),
  mrenclave: bytes32,
  last_seen_timestamp: timestamp,
  url: bytes,
  shielding_pubkey: optionOf(bytes),
  vc_pubkey: optionOf(bytes32),
  sgx_build_mode: enumOf("pallet_teebag::types::SgxBuildMode", { Production: [], Debug: [] }),
  attestation_type: enumOf("pallet_teebag::types::AttestationType", { Ignore: [], Ias: [] }),
}).map(([name, type]) => field(type, name));

const enclave = define({ tag: "composite", value: enclaveFields }, "pallet_teebag::types::Enclave");
// Later versions of Litentry's SDK look the Enclave type up under this path.
define({ tag: "composite", value: enclaveFields }, "core_primitives::teebag::types::Enclave");
primitive("u16");
primitive("u32");

const entries = [
  mapOf("EnclaveIdentifier", workerType, accounts, modifiers.default),
  mapOf("EnclaveRegistry", account, enclave, modifiers.optional),
];

export const metadata: Uint8Array = concatBytes(
  utf8("meta"),
  Metadata.enc({
    version: 14,
    types,
    pallets: [
      {
        name: "Teebag",
        storage: { prefix: "Teebag", entries },
        calls: undefined,
        events: undefined,
        constants: [],
        errors: undefined,
        index: 0,
      },
    ],
    extrinsic: { type: unit, version: 4, extensions: [] },
    runtime: unit,
  }),
);
