// Lists the blockchain networks that Assay knows, with the kind of account that each one uses.

import type { IdentityKind } from "./identity.js";

/** A network's code is its index here. */
export const networks: readonly { name: string; kind: IdentityKind; ss58Prefix?: number }[] = [
  { name: "Polkadot", kind: "substrate", ss58Prefix: 0 },
  { name: "Kusama", kind: "substrate", ss58Prefix: 2 },
  { name: "Litentry", kind: "substrate", ss58Prefix: 31 },
  { name: "Litmus", kind: "substrate", ss58Prefix: 131 },
  { name: "LitentryRococo", kind: "substrate", ss58Prefix: 42 },
  { name: "Khala", kind: "substrate", ss58Prefix: 30 },
  { name: "SubstrateTestnet", kind: "substrate", ss58Prefix: 42 },
  { name: "Ethereum", kind: "evm" },
  { name: "Bsc", kind: "evm" },
  { name: "BitcoinP2tr", kind: "bitcoin" },
  { name: "BitcoinP2pkh", kind: "bitcoin" },
  { name: "BitcoinP2sh", kind: "bitcoin" },
  { name: "BitcoinP2wpkh", kind: "bitcoin" },
  { name: "BitcoinP2wsh", kind: "bitcoin" },
  { name: "Polygon", kind: "evm" },
  { name: "Arbitrum", kind: "evm" },
  { name: "Solana", kind: "solana" },
  { name: "Combo", kind: "evm" },
];

export function networksOf(kind: IdentityKind): number[] {
  return networks.flatMap((network, code) => (network.kind === kind ? [code] : []));
}
