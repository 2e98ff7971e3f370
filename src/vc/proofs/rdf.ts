// RDF canonical forms, for other issuers' `eddsa-rdfc-2022` and `Ed25519Signature2020`. Loaded only for those.
import { contexts as citizenship } from "@digitalbazaar/citizenship-context";
import { contexts as credentials } from "@digitalbazaar/credentials-context";
import { contexts as dataIntegrity } from "@digitalbazaar/data-integrity-context";
import { contexts as multikey } from "@digitalbazaar/multikey-context";
import { contexts as statusList } from "@digitalbazaar/vc-bitstring-status-list-context";
import ed25519 from "ed25519-signature-2020-context";
import jsonld from "jsonld";
import { messageOf } from "../../common/errors.js";
import type { JsonObject } from "../../common/json.js";
import type { Fetcher } from "../fetcher.js";
import { ensure, invalid, listOf, readJson } from "../reading.js";

// Bundled, because their hosts answer a verifier that fetches them every time with 429.
const bundled = new Map<string, unknown>([
  ...[citizenship, credentials, dataIntegrity, multikey, statusList, ed25519.contexts].flatMap((contexts) => [
    ...contexts,
  ]),
  [
    "https://www.w3.org/ns/credentials/examples/v2",
    { "@context": { "@vocab": "https://www.w3.org/ns/credentials/examples#" } },
  ],
]);

const DECISIVE_TERMS = [
  "validFrom",
  "validUntil",
  "issuanceDate",
  "expirationDate",
  "credentialStatus",
  "issuer",
  "credentialSubject",
];

/** In safe mode, which refuses whatever would be left out of what is signed. */
export async function canonicalRdf(document: JsonObject, fetch: Fetcher): Promise<string> {
  const documentLoader = async (documentUrl: string): Promise<object> => ({
    documentUrl,
    contextUrl: null,
    document:
      bundled.get(documentUrl) ??
      readJson(await fetch(documentUrl, { accept: "application/ld+json, application/json" }), documentUrl),
  });
  try {
    return await jsonld.canonize(document, { format: "application/n-quads", safe: true, base: null, documentLoader });
  } catch (error) {
    // The library's own message says only "Safe mode validation error", or "Dereferencing a URL did not…".
    const { event, cause } =
      (error as { details?: { event?: { message: string; details: object }; cause?: unknown } }).details ?? {};
    const why = event ? `${event.message} ${JSON.stringify(event.details).slice(0, 200)}` : messageOf(cause ?? error);
    throw invalid(`It is not safe JSON-LD. ${why}`);
  }
}

/**
 * RDF signs meaning, not spelling: `validUntil` can be renamed to its full IRI, or moved, with the signature intact, and would
 * then be missed in the JSON. So each term that decides validity must be in the RDF exactly as often as the JSON shows it.
 */
export function checkNothingHidden(document: JsonObject, rdf: string): void {
  // Statements in a named graph have a fourth part. They belong to an embedded proof or credential.
  const statement = /^\S+ <https:\/\/www\.w3\.org\/2018\/credentials#(\w+)> (?:"(?:[^"\\]|\\.)*"\S*|\S+) \.$/gm;
  const terms = Array.from(rdf.matchAll(statement), ([, term]) => term);
  for (const term of DECISIVE_TERMS) {
    ensure(
      terms.filter((each) => each === term).length === listOf(document[term]).length,
      `Its ${term} is not in the JSON as it was signed.`,
    );
  }
}
