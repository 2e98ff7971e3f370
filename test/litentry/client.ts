// A client of Litentry's wire, built on polkadot.js and WebCrypto. It shares no code with the server.
import { randomBytes, subtle } from "node:crypto";
import { on, once } from "node:events";
import { blake2AsU8a } from "@polkadot/util-crypto";
import bs58 from "bs58";
import { WebSocket } from "ws";
import { decode, encode, hex } from "./types.js";

export const SAFE = "Please be assured, this process is safe and involves no transactions of your assets. Token: ";
const LINKING = `By linking your identity to our platform, you're taking a step towards a more integrated experience. ${SAFE}`;
const READING = `Our team is ready to support you in retrieving your on-chain identity securely. ${SAFE}`;
const batchOf = (n) =>
  `We are going to help you generate ${n === 1 ? "1 secure credential" : `${n} secure credentials`}. ${SAFE}`;

export const hash = (...parts) => blake2AsU8a(Buffer.concat(parts));
export const dynamic = (id, params = null, logs = false) => ({ Dynamic: [`0x${id}`, params, logs] });
const aesKey = (key) => subtle.importKey("raw", key, "AES-GCM", false, ["encrypt", "decrypt"]);

async function decrypt(key, { ciphertext, aad, iv }) {
  const settings = { name: "AES-GCM", iv, additionalData: aad };
  return Buffer.from(await subtle.decrypt(settings, await aesKey(key), ciphertext));
}

function entriesOf(bytes) {
  return [...decode("IdGraph", bytes)].map(([who, block, networks, status]) => ({
    who: { [who.type]: who.value.toHex() },
    block: block.toNumber(),
    networks: [...networks],
    active: status.isActive,
  }));
}

export async function open(url, options = {}) {
  const socket = new WebSocket(url, options);
  await once(socket, "open");
  return socket;
}

export function frameOf(data) {
  const { id, result } = JSON.parse(data);
  const { value, doWatch, status } = decode("WorkerReply", Buffer.from(result.slice(2), "hex"));
  const [stage, operation] = status.isOperation ? status.asOperation : [status];
  const bytes = Buffer.from(value.toU8a(true));
  const text = status.isError ? decode("Text", bytes).toString() : undefined;
  return { id, value: bytes, doWatch: doWatch.isTrue, status: stage.type, operation: operation?.toHex(), text };
}

/** Sends one WebSocket frame on a new socket, and gives the replies up to the last. */
export async function exchange(url, data, { binary = false, ...options } = {}) {
  const socket = await open(url, options);
  socket.send(data, { binary });
  const frames = [];
  for await (const [reply] of on(socket, "message", { close: ["close"] })) {
    frames.push(frameOf(reply));
    if (!frames.at(-1).doWatch) break;
  }
  socket.close();
  return frames;
}

export const requestText = (method, params = [], id = 1) => JSON.stringify({ jsonrpc: "2.0", method, params, id });

export async function connect(url, options = {}) {
  const send = (method, ...params) => exchange(url, requestText(method, params), options);
  const ask = async (method, ...params) => {
    const [{ value, text }] = await send(method, ...params);
    if (text) throw new Error(text);
    return value;
  };
  const shard = await ask("author_getShard");
  const { n, e } = JSON.parse(decode("Text", await ask("author_getShieldingKey")).toString());
  const [modulus, exponent] = [n, e].map((bytes) => Buffer.from(bytes).reverse().toString("base64url"));
  const rsa = { name: "RSA-OAEP", hash: "SHA-256" };
  const shieldingKey = await subtle.importKey("jwk", { kty: "RSA", n: modulus, e: exponent }, rsa, false, ["encrypt"]);
  const replyKey = randomBytes(32);

  async function shield(plaintext, key = randomBytes(32)) {
    const [iv, aad] = [randomBytes(12), randomBytes(3)];
    const sealed = await subtle.encrypt({ name: "AES-GCM", iv, additionalData: aad }, await aesKey(key), plaintext);
    const payload = { ciphertext: hex(sealed), aad: hex(aad), iv: hex(iv) };
    return hex(
      encode("AesRequest", { shard: hex(shard), key: hex(await subtle.encrypt(rsa, shieldingKey, key)), payload }),
    );
  }

  const nonceOf = async ({ who }) =>
    decode("u32", await ask("author_getNextNonce", bs58.encode(shard), hex(encode("Who", who)))).toNumber();

  /** A TrustedOperation. `signer` is the one it names, and `signedBy` the one that signs. */
  function operation(name, owner, fields, settings = {}) {
    const { signer = owner, signedBy = signer, nonce = 0, key = hex(replyKey), mrenclave = shard, raw } = settings;
    const call = { [name]: [signer.who, owner.who, ...fields, key, hex(randomBytes(32))] };
    const digest = hash(encode("TrustedCall", call), encode("u32", nonce), mrenclave, mrenclave);
    const prefix = settings.prefix ?? { link: LINKING, requestBatchVc: batchOf(fields[0].length) }[name] ?? "Token: ";
    return encode("TrustedOperation", { direct: [call, nonce, signedBy.sign(raw ? digest : prefix + hex(digest))] });
  }

  async function submit(request) {
    const frames = await send("author_submitAndWatchAesRequest", request);
    const { status, value, text } = frames.at(-1);
    if (status === "Error") return { frames, error: text };
    if (status === "Invalid") return { frames, error: decode("StfError", value).toHuman() };
    const { changed, graphHash } = decode("GraphResult", value);
    return { frames, changed: entriesOf(await decrypt(replyKey, changed)), graphHash: graphHash.toHex() };
  }

  async function graphCall(name, owner, fields, settings = {}) {
    const nonce = settings.nonce ?? (await nonceOf(settings.signer ?? owner));
    return submit(await shield(operation(name, owner, fields, { ...settings, nonce })));
  }

  async function challenge(owner, other, nonce = undefined) {
    return hash(encode("u32", nonce ?? (await nonceOf(owner))), encode("Who", owner.who), encode("Who", other.who));
  }

  async function link(owner, other, { proof = undefined, networks = [], ...settings } = {}) {
    proof ??= signedProof(other, await challenge(owner, other, settings.nonce));
    return graphCall("link", owner, [other.who, proof, hex(networks)], settings);
  }

  async function answerOf({ value }) {
    const { result, idx, len } = decode("VcResultOrError", value);
    const place = [idx.toNumber(), len.toNumber()];
    if (result.isErr) return { place, error: result.asErr.toHuman() };
    const { credential, logs, added, graphHash } = decode("VcResult", result.asOk.toU8a(true));
    return {
      place,
      credential: JSON.parse(await decrypt(replyKey, credential)),
      logs: String(await decrypt(replyKey, logs.unwrap())),
      added: entriesOf(await decrypt(replyKey, added)),
      graphHash: graphHash.toHex(),
    };
  }

  async function submitVc(request) {
    const frames = await send("author_requestVc", request);
    return { frames, answers: await Promise.all(frames.slice(1).map(answerOf)) };
  }

  async function requestVc(owner, wanted, settings = {}) {
    const name = Array.isArray(wanted) ? "requestBatchVc" : "requestVc";
    return (await submitVc(await shield(operation(name, owner, [wanted], settings)))).answers;
  }

  async function get(getter, { encrypted = false } = {}) {
    const [bytes, key] = [encode("Getter", getter), randomBytes(32)];
    const answer = encrypted
      ? await decrypt(key, decode("AesOutput", await ask("state_executeAesGetter", await shield(bytes, key))))
      : await ask("state_executeGetter", hex(encode("RsaRequest", { shard: hex(shard), payload: hex(bytes) })));
    return decode("Option<Bytes>", answer).unwrapOr(undefined)?.toU8a(true);
  }

  async function graphOf(owner, { signedBy = owner, encrypted = false } = {}) {
    const getter = { graph: owner.who };
    const signature = signedBy.sign(READING + hex(hash(encode("TrustedGetter", getter))));
    const bytes = await get({ trusted: [getter, signature] }, { encrypted });
    return { entries: entriesOf(bytes), graphHash: hex(hash(bytes)) };
  }

  const parts = { send, ask, shield, operation, submit, submitVc, get };
  return { ...parts, shard, nonceOf, graphCall, challenge, link, requestVc, graphOf };
}

/** `message` is the challenge, as bytes or as text. */
export function signedProof(account, message, signedBy = account) {
  return { Web3: { [Object.keys(account.who)[0]]: [hex(Buffer.from(message)), signedBy.sign(message)] } };
}
