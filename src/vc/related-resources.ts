// Checks a resource that a credential refers to against the digest that its `relatedResource` gives.
// https://www.w3.org/TR/vc-data-model-2.0/#integrity-of-related-resources

import { sha256, sha384, sha512 } from "@noble/hashes/sha2.js";
import { base58, base64, base64urlnopad, hex } from "@scure/base";
import { isObject, type JsonObject, quoted, utf8 } from "../common/index.js";
import { ensure, listOf } from "./ensure.js";
import { V2_CONTEXT } from "./formats/w3c.js";

// The SHA-256 and SHA-384 of the VC 2.0 base context, which W3C has frozen and which is never fetched.
const V2_DIGESTS = [
  "59955ced6697d61e03f2b2556febe5308ab16842846f5b586d7f1f7adec92734",
  "97f1eb8e5042356c805fdd61afa2c557663785e0794dcafa21e138fd38def18cb360133c221aa31d6896a6bf3e65b614",
];

const multibases: Record<string, { decode(text: string): Uint8Array }> = { u: base64urlnopad, z: base58, f: hex };

function hexOf(decode: () => Uint8Array | undefined): string {
  try {
    return hex.encode(decode() ?? new Uint8Array());
  } catch {
    return "";
  }
}

function digestsIn({ digestSRI, digestMultibase }: JsonObject): string[] {
  const texts = (value: unknown): string[] => listOf(value).map((text) => String(text).slice(0, 200));
  return [
    ...texts(digestSRI).map((text) => hexOf(() => base64.decode(text.replace(/^sha\d+-/, "")))),
    // Accepts a digest with or without the two-byte multihash prefix that gives its algorithm and length.
    ...texts(digestMultibase).map((text) =>
      hexOf(() => multibases[text.charAt(0)]?.decode(text.slice(1))).replace(/^(1220|2030|1340)(?=(.{32}){2,4}$)/, ""),
    ),
  ];
}

function checkPins(document: JsonObject, url: string, actual: () => string[]): void {
  const pin = listOf(document.relatedResource).find((resource) => isObject(resource) && resource.id === url);
  if (!isObject(pin)) return;
  const digests = actual();
  ensure(
    digestsIn(pin).some((digest) => digests.includes(digest)),
    `${quoted(url, 200)} does not have the digest that relatedResource gives.`,
  );
}

export function checkBaseContextPin(document: JsonObject): void {
  checkPins(document, V2_CONTEXT, () => V2_DIGESTS);
}

/** Throws if `document` gives a digest for `url` and the fetched `text` does not match it. */
export function checkPin(document: JsonObject, url: string, text: string): void {
  checkPins(document, url, () => [sha256, sha384, sha512].map((hash) => hex.encode(hash(utf8(text)))));
}
