// Formats an account's bytes as its address on a given Substrate, EVM, Bitcoin or Solana network.

import { sha256 } from "@noble/hashes/sha2.js";
import { base58, hex } from "@scure/base";
import { AssayError, toHex, utf8 } from "../common/index.js";
import { loadBitcoin } from "./lazy.js";
import { networks } from "./networks.js";
import { encodeSs58 } from "./ss58.js";

const payloadLengths: Record<string, number> = { substrate: 32, evm: 20, bitcoin: 33, solana: 32 };

export async function addressOn(networkCode: number, payload: Uint8Array): Promise<string> {
  const network = networks[networkCode];
  if (!network) throw new AssayError("invalid_input", `there is no network ${networkCode}`);
  const length = payloadLengths[network.kind];
  if (payload.length !== length) {
    throw new AssayError("invalid_input", `${network.name} takes ${length} bytes, not ${payload.length}`);
  }
  if (network.ss58Prefix !== undefined) return encodeSs58(payload, network.ss58Prefix);
  if (network.kind === "bitcoin") return bitcoinAddress(network.name, payload);
  return network.kind === "evm" ? toHex(payload) : base58.encode(payload);
}

async function bitcoinAddress(network: string, key: Uint8Array): Promise<string> {
  const btc = await loadBitcoin();
  // Computed for every address type, because `p2wpkh` also checks that the key is on the curve.
  const segwit = btc.p2wpkh(key);
  switch (network) {
    case "BitcoinP2tr":
      return btc.p2tr(key.subarray(1)).address;
    case "BitcoinP2pkh":
      return btc.p2pkh(key).address;
    case "BitcoinP2sh":
      return btc.p2sh(segwit).address;
    case "BitcoinP2wpkh":
      return segwit.address;
    default:
      // P2WSH, with the key's hex text as the script. Nobody can spend from it, but existing contracts expect it.
      return btc.Address().encode({ type: "wsh", hash: sha256(utf8(hex.encode(key))) });
  }
}
