// did:key, did:jwk and did:web.
import { base58, base64urlnopad } from "@scure/base";
import type { JWK } from "jose";
import { quoted } from "../../common/errors.js";
import { isObject, type JsonObject } from "../../common/json.js";
import type { Fetcher } from "../fetcher.js";
import { ensure, invalid, listOf, readJson } from "../reading.js";
import { jwkFromMultikey } from "./keys.js";

export type Purpose = "assertionMethod" | "authentication";

interface Key {
  id: string;
  jwk: JWK;
}

export const didOf = (didUrl: string): string => didUrl.replace(/#.*/s, "");

export function publicJwk(value: unknown): JWK {
  ensure(isObject(value) && typeof value.kty === "string", "A key is not a JWK.");
  ensure(
    value.d === undefined && value.k === undefined,
    "A key has been published with its secret part, so anyone can sign with it.",
  );
  ensure(value.use !== "enc", "A key is for encryption, not for signing.");
  return value as JWK;
}

// https://w3c-ccg.github.io/did-method-web/#read-resolve
function didWebUrl(did: string): string {
  const [host = "", ...path] = did.split(":").slice(2);
  ensure(
    /^[\w.-]+(%3A\d+)?$/i.test(host) && path.every((part) => /^(?!\.+$)[\w.%-]+$/.test(part)),
    `${quoted(did)} is not a did:web.`,
  );
  return `https://${decodeURIComponent(host)}/${path.join("/") || ".well-known"}/did.json`;
}

function jwkOfMethod(method: JsonObject): Promise<JWK> | JWK {
  if (method.publicKeyJwk) return publicJwk(method.publicKeyJwk);
  if (method.type !== "Ed25519VerificationKey2018") return jwkFromMultikey(method.publicKeyMultibase);
  return { kty: "OKP", crv: "Ed25519", x: base64urlnopad.encode(base58.decode(String(method.publicKeyBase58))) };
}

async function webKeys(did: string, purpose: Purpose, fetch: Fetcher): Promise<Key[]> {
  const document = readJson(await fetch(didWebUrl(did)), `The document of ${did}`);
  ensure(isObject(document) && document.id === did, `The document of ${did} is for another DID.`);
  const absolute = (id: unknown): string => (String(id).startsWith("#") ? did + String(id) : String(id));
  const known = listOf(document.verificationMethod).filter(isObject);
  const methods = listOf(document[purpose]).map((entry) =>
    isObject(entry) ? entry : known.find(({ id }) => absolute(id) === absolute(entry)),
  );
  const keys = await Promise.allSettled(
    methods.filter(isObject).map(async (method) => ({ id: absolute(method.id), jwk: await jwkOfMethod(method) })),
  );
  // A key of a kind that is not read must not spoil the others.
  return keys.flatMap((key) => (key.status === "fulfilled" ? key.value : []));
}

async function keysOf(did: string, purpose: Purpose, fetch: Fetcher): Promise<Key[]> {
  const [, method, id = ""] = /^did:(key|jwk|web):(.+)$/.exec(did) ?? [];
  if (method === "key") return [{ id: `${did}#${id}`, jwk: await jwkFromMultikey(id) }];
  if (method === "web") return webKeys(did, purpose, fetch);
  if (method === "jwk")
    return [
      { id: `${did}#0`, jwk: publicJwk(readJson(new TextDecoder().decode(base64urlnopad.decode(id)), "A did:jwk")) },
    ];
  throw invalid(`${quoted(did)} cannot be resolved: only did:key, did:jwk and did:web are.`);
}

/** The keys that a DID allows for a purpose: the one that the fragment names, or with no fragment, all of them. */
export async function resolveKeys(didUrl: string, purpose: Purpose, fetch: Fetcher): Promise<JWK[]> {
  const keys = (await keysOf(didOf(didUrl), purpose, fetch)).filter(({ id }) => id === didUrl || !didUrl.includes("#"));
  ensure(keys.length > 0, `${quoted(didUrl, 200)} is not a key that its DID allows for ${purpose}.`);
  return keys.map(({ jwk }) => jwk);
}
