// Accounts that sign through their own ecosystems' libraries.
import { randomBytes } from "node:crypto";
import { Keyring } from "@polkadot/keyring";
import { cryptoWaitReady } from "@polkadot/util-crypto";
import bitcoinMessage from "bitcoinjs-message";
import bs58 from "bs58";
import { SigningKey, Wallet } from "ethers";
import nacl from "tweetnacl";
import { hex } from "./types.js";

await cryptoWaitReady();

export function evm(key = hex(randomBytes(32))) {
  const wallet = new Wallet(key);
  const address = wallet.address.toLowerCase();
  return {
    who: { Evm: address },
    did: `did:litentry:evm:${address}`,
    sign: (message) => ({ Ethereum: wallet.signMessageSync(message) }),
  };
}

/** Wraps as the browser extension does. Like Litentry's SDK, it labels an Ed25519 signature Sr25519. */
export function substrate(type = "sr25519", uri = hex(randomBytes(32)), { wrap = true } = {}) {
  const pair = new Keyring({ type }).addFromUri(uri);
  const wrapped = (bytes) => Buffer.concat([Buffer.from("<Bytes>"), bytes, Buffer.from("</Bytes>")]);
  return {
    who: { Substrate: hex(pair.addressRaw) },
    did: `did:litentry:substrate:${hex(pair.addressRaw)}`,
    sign: (message) => ({
      [type === "ecdsa" ? "Ecdsa" : "Sr25519"]: hex(pair.sign(wrap ? wrapped(Buffer.from(message)) : message)),
    }),
  };
}

export function bitcoin() {
  const key = randomBytes(32);
  const publicKey = new SigningKey(key).compressedPublicKey;
  const textOf = (message) => (typeof message === "string" ? message : hex(message).slice(2));
  return {
    who: { Bitcoin: publicKey },
    did: `did:litentry:bitcoin:${publicKey}`,
    sign: (message) => ({ Bitcoin: hex(bitcoinMessage.sign(textOf(message), key, true)) }),
  };
}

export function solana() {
  const { publicKey, secretKey } = nacl.sign.keyPair();
  return {
    who: { Solana: hex(publicKey) },
    did: `did:litentry:solana:${bs58.encode(publicKey)}`,
    sign: (message) => ({ Ed25519: hex(nacl.sign.detached(Buffer.from(message), secretKey)) }),
  };
}
