// Reads from a credential which status list holds its status, and at what index.

import { isObject, type JsonObject, quoted } from "../../common/index.js";
import { listOf } from "../ensure.js";
import type { StatusEntry } from "../parsed.js";

// https://www.w3.org/TR/vc-bitstring-status-list/#bitstringstatuslistentry
export function bitstringStatusOf({
  type,
  statusPurpose,
  statusListIndex,
  statusListCredential: url,
  statusSize = 1,
}: JsonObject): StatusEntry[] {
  if (!listOf(type).some((each) => each === "BitstringStatusListEntry" || each === "StatusList2021Entry")) {
    return [{ kind: "unread", why: `its type is ${quoted(String(type))}` }];
  }
  // The purposes `refresh` and `message` say nothing about validity, so they are not checked.
  if (statusPurpose === "refresh" || statusPurpose === "message") return [];
  const wellFormed =
    typeof url === "string" &&
    typeof statusPurpose === "string" &&
    statusSize === 1 &&
    /^\d{1,10}$/.test(String(statusListIndex));
  return [
    wellFormed
      ? { kind: "bitstring", url, index: Number(statusListIndex), purpose: statusPurpose }
      : { kind: "unread", why: "its entry is malformed" },
  ];
}

// https://datatracker.ietf.org/doc/draft-ietf-oauth-status-list/
export function tokenStatusOf(status: unknown): StatusEntry[] {
  if (status === undefined) return [];
  const { idx, uri } = isObject(status) && isObject(status.status_list) ? status.status_list : ({} as JsonObject);
  const wellFormed = typeof uri === "string" && typeof idx === "number" && Number.isSafeInteger(idx) && idx >= 0;
  return [
    wellFormed
      ? { kind: "token", url: uri, index: idx }
      : { kind: "unread", why: "it is not a place in a Token Status List" },
  ];
}
