// Litentry's types for polkadot.js. Nothing here comes from the server's code.
import { TypeRegistry } from "@polkadot/types";

const call = (...fields) => `(Who, Who, ${fields.join(", ")}, Option<[u8;32]>, H256)`;
const unused = (from, to) =>
  Object.fromEntries(Array.from({ length: to - from + 1 }, (_, i) => [`U${from + i}`, "Null"]));

export const registry = new TypeRegistry();
registry.register({
  Who: {
    _enum: {
      Twitter: "Bytes",
      Discord: "Bytes",
      Github: "Bytes",
      Substrate: "[u8;32]",
      Evm: "[u8;20]",
      Bitcoin: "[u8;33]",
      Solana: "[u8;32]",
      Email: "Bytes",
    },
  },
  AesOutput: { ciphertext: "Bytes", aad: "Bytes", iv: "[u8;12]" },
  AesRequest: { shard: "H256", key: "Bytes", payload: "AesOutput" },
  RsaRequest: { shard: "H256", payload: "Bytes" },
  Sig: {
    _enum: { Ed25519: "[u8;64]", Sr25519: "[u8;64]", Ecdsa: "[u8;65]", Ethereum: "[u8;65]", Bitcoin: "[u8;65]" },
  },
  // A u8 stands for an enum, so that a test can send a choice that does not exist.
  Assertion: {
    _enum: {
      A1: "Null",
      A2: "Bytes",
      A3: "(Bytes, Bytes, Bytes)",
      A4: "Bytes",
      A6: "Null",
      A7: "Bytes",
      A8: "Vec<u8>",
      A10: "Bytes",
      A11: "Bytes",
      A13: "[u8;32]",
      A14: "Null",
      Achainable: "(u8, Bytes)",
      A20: "Null",
      OneBlock: "u8",
      GenericDiscordRole: "(u8, u8)",
      U15: "Null",
      BnbDomainHolding: "Null",
      BnbDigitDomainClub: "u8",
      VIP3MembershipCard: "u8",
      WeirdoGhostGangHolder: "Null",
      LITStaking: "Null",
      EVMAmountHolding: "u8",
      BRC20AmountHolder: "Null",
      CryptoSummary: "Null",
      TokenHoldingAmount: "u8",
      PlatformUser: "u8",
      NftHolder: "u8",
      Dynamic: "([u8;20], Option<Bytes>, bool)",
      LinkedIdentities: "Null",
      U29: "Null",
    },
  },
  Signed: "(Bytes, Sig)",
  Web3: { _enum: { Substrate: "Signed", Evm: "Signed", Bitcoin: "Signed", Solana: "Signed" } },
  TwitterProof: { _enum: { Post: "Bytes", OAuth: "(Bytes, Bytes, Bytes)" } },
  DiscordProof: { _enum: { Post: "(Bytes, Bytes, Bytes)", OAuth: "(Bytes, Bytes)" } },
  Web2: { _enum: { Twitter: "TwitterProof", Discord: "DiscordProof", Email: "(Bytes, Bytes)" } },
  ValidationData: { _enum: { Web2: "Web2", Web3: "Web3" } },
  TrustedCall: {
    _enum: {
      link: call("Who", "ValidationData", "Bytes"),
      deactivate: call("Who"),
      activate: call("Who"),
      requestVc: call("Assertion"),
      setNetworks: call("Who", "Bytes"),
      removeIdentity: call("Who"),
      requestBatchVc: call("Vec<Assertion>"),
    },
  },
  TrustedCallSigned: "(TrustedCall, u32, Sig)",
  TrustedOperation: { _enum: { indirect: "TrustedCallSigned", direct: "TrustedCallSigned" } },
  PublicGetter: { _enum: { U0: "Null", nonce: "Who", graphHash: "Who" } },
  TrustedGetter: { _enum: { ...unused(0, 4), graph: "Who" } },
  Getter: { _enum: { public: "PublicGetter", trusted: "(TrustedGetter, Sig)" } },
  EntryStatus: { _enum: ["Active", "Inactive"] },
  IdGraph: "Vec<(Who, u32, Bytes, EntryStatus)>",
  OpStatus: {
    _enum: { Submitted: "Null", ...unused(1, 3), InSidechainBlock: "H256", ...unused(5, 9), Invalid: "Null" },
  },
  RequestStatus: { _enum: { Ok: "Null", Operation: "(OpStatus, H256)", Error: "Null" } },
  WorkerReply: { value: "Bytes", doWatch: "bool", status: "RequestStatus" },
  Detail: {
    _enum: {
      ImportError: "Null",
      UnauthorizedSigner: "Null",
      StfError: "Text",
      SendStfRequestFailed: "Null",
      ParseError: "Null",
      DataProviderError: "Text",
      InvalidIdentity: "Null",
      WrongWeb2Handle: "Null",
      UnexpectedMessage: "Null",
      U9: "Null",
      VerifyWeb3SignatureFailed: "Null",
    },
  },
  StfError: {
    _enum: {
      LinkIdentityFailed: "Detail",
      DeactivateIdentityFailed: "Detail",
      ActivateIdentityFailed: "Detail",
      ...unused(3, 4),
      SetIdentityNetworksFailed: "Detail",
      ...unused(6, 23),
      InvalidNonce: "(u32, u32)",
    },
  },
  BuildError: { _enum: { Of: "(Assertion, Detail)", Other: "Detail" } },
  VcError: {
    _enum: {
      UnexpectedCall: "Text",
      DuplicateAssertionRequest: "Null",
      U2: "Text",
      RequestPayloadDecodingFailed: "Null",
      U4: "Text",
      IdentityAlreadyLinked: "Null",
      NoEligibleIdentity: "Null",
      InvalidSignerAccount: "Null",
      UnauthorizedSigner: "Null",
      AssertionBuildFailed: "BuildError",
      MissingAesKey: "Null",
      ...unused(11, 12),
      SignatureVerificationFailed: "Null",
    },
  },
  VcResultOrError: { result: "Result<Bytes, VcError>", idx: "u8", len: "u8" },
  VcResult: { credential: "AesOutput", logs: "Option<AesOutput>", added: "AesOutput", graphHash: "H256" },
  GraphResult: { changed: "AesOutput", graphHash: "H256" },
});

export const hex = (bytes) => `0x${Buffer.from(bytes).toString("hex")}`;
export const encode = (type, value) => registry.createType(type, value).toU8a();

/** Fails unless `bytes` are exactly one value of the type. */
export function decode(type, bytes) {
  const value = registry.createType(type, Uint8Array.from(bytes));
  if (hex(value.toU8a()) !== hex(bytes)) throw new Error(`${hex(bytes)} is not a ${type}`);
  return value;
}
