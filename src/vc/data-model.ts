// Checks a credential's JSON against the W3C VC Data Model, 1.1 or 2.0, and reads its fields.
// https://www.w3.org/TR/vc-data-model-2.0/

import { isObject, type JsonObject, parseTime } from "../common/index.js";
import { readClaim, readEvidence } from "./claim.js";
import { ensure, listOf } from "./ensure.js";
import { CREDENTIAL_TYPE, V1_CONTEXT, V2_CONTEXT } from "./formats/w3c.js";
import type { ParsedVc, Reading } from "./parsed.js";
import { checkBaseContextPin } from "./related-resources.js";
import { bitstringStatusOf } from "./status/entries.js";

export const isUrl = (value: unknown): value is string =>
  typeof value === "string" && !/\s/.test(value) && URL.canParse(value);

export const idOf = (value: unknown): unknown => (isObject(value) ? value.id : value);

function typesOf({ type }: JsonObject, what: string): string[] {
  const types = listOf(type);
  ensure(types.length > 0 && types.every((each) => typeof each === "string" && each !== ""), `${what} has no type.`);
  return types as string[];
}

/** Checks the `@context`, `id` and `type` that credentials and presentations both have. Returns the types. */
export function checkEnvelope(document: JsonObject, type: string): string[] {
  const [first, ...others] = listOf(document["@context"]);
  ensure(first === V2_CONTEXT || first === V1_CONTEXT, `@context does not start with ${V2_CONTEXT} or ${V1_CONTEXT}.`);
  ensure(
    others.every((context) => isUrl(context) || isObject(context)),
    "@context holds something that is neither a URL nor an object.",
  );
  ensure(document.id === undefined || isUrl(document.id), "id is not a URL.");
  const types = typesOf(document, "It");
  ensure(types.includes(type), `type does not include ${type}.`);
  return types;
}

function objectsAt(document: JsonObject, name: string): JsonObject[] {
  const items = listOf(document[name]);
  ensure(items.every(isObject), `${name} is not an object or a list of objects.`);
  ensure(
    items.every(({ id }) => id === undefined || isUrl(id)),
    `An id in ${name} is not a URL.`,
  );
  return items;
}

function checkLanguageValues(holder: JsonObject): void {
  const isValue = (value: unknown): boolean =>
    typeof value === "string" ||
    (isObject(value) &&
      "@value" in value &&
      [undefined, "ltr", "rtl"].includes(value["@direction"] as string) &&
      Object.entries(value).every(
        ([key, part]) => /^@(value|language|direction)$/.test(key) && typeof part === "string",
      ));
  for (const name of ["name", "description"]) ensure(listOf(holder[name]).every(isValue), `${name} is not text.`);
}

function checkParts(document: JsonObject): void {
  for (const name of ["credentialStatus", "credentialSchema", "refreshService", "termsOfUse", "evidence", "proof"]) {
    for (const item of objectsAt(document, name)) typesOf(item, `An entry of ${name}`);
  }
  ensure(
    objectsAt(document, "credentialSchema").every(({ id }) => id),
    "A credentialSchema has no id.",
  );
  const resources = objectsAt(document, "relatedResource");
  ensure(
    resources.every(({ id, digestSRI, digestMultibase }) => id && (digestSRI ?? digestMultibase)),
    "A relatedResource lacks an id or a digest.",
  );
  ensure(new Set(resources.map(idOf)).size === resources.length, "Two relatedResources have one id.");
  checkBaseContextPin(document);
  for (const holder of [document, document.issuer].filter(isObject)) checkLanguageValues(holder);
}

/** Reads a date that 1.1 and 2.0 name differently. If both are given, takes the one that makes validity shorter. */
function dateAt(document: JsonObject, names: string[], order: 1 | -1): string | undefined {
  const given = names.filter((name) => document[name] !== undefined);
  for (const name of given)
    ensure(parseTime(document[name]) !== undefined, `${name} is not a date and time with a zone.`);
  return given.map((name) => String(document[name])).sort((a, b) => order * (Date.parse(a) - Date.parse(b)))[0];
}

export function readDataModel(document: JsonObject, format: "vc2" | "jwt"): Pick<Reading, "credential" | "statuses"> {
  const types = checkEnvelope(document, "VerifiableCredential");
  const isV1 = listOf(document["@context"])[0] === V1_CONTEXT;
  const issuer = idOf(document.issuer);
  ensure(isUrl(issuer), "issuer is not a URL, or an object whose id is one.");
  const subjects = objectsAt(document, "credentialSubject");
  const [subject] = subjects;
  ensure(subject && subjects.every((each) => Object.keys(each).length > 0), "credentialSubject is missing or empty.");
  checkParts(document);
  const validFrom = dateAt(document, ["validFrom", "issuanceDate"], -1);
  const validUntil = dateAt(document, ["validUntil", "expirationDate"], 1);
  ensure(!isV1 || document.issuanceDate, "It has no issuanceDate.");
  ensure(!(Date.parse(validFrom ?? "") > Date.parse(validUntil ?? "")), "It ends before it begins.");

  const isOurs = types.includes(CREDENTIAL_TYPE) && subjects.length === 1;
  const account = (isOurs && subject.identity) || subject.id;
  const credential: ParsedVc = {
    format: format === "vc2" && isV1 ? "vc1" : format,
    id: document.id as string | undefined,
    types,
    issuer,
    subject: subjects.length === 1 && typeof account === "string" ? account : undefined,
    // A bound Assay credential has the holder in `id` and the account in `identity`. Any other names no holder here.
    holder: isOurs && subject.identity !== undefined ? (subject.id as string | undefined) : undefined,
    claim: isOurs ? readClaim(subject.assertionType, subject) : undefined,
    evidence: readEvidence(document.evidence),
    validFrom,
    validUntil,
    schemaId: objectsAt(document, "credentialSchema")[0]?.id as string | undefined,
    document,
  };
  return { credential, statuses: objectsAt(document, "credentialStatus").flatMap(bitstringStatusOf) };
}
