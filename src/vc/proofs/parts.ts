// Decodes the base64url parts of JWTs, disclosures and did:jwks.

import { base64urlnopad } from "@scure/base";
import { tryUtf8 } from "../../common/index.js";
import { invalid, readJson } from "../ensure.js";

export function bytesOfPart(part: string, what: string): Uint8Array {
  try {
    return base64urlnopad.decode(part);
  } catch {
    throw invalid(`${what} is not base64url.`);
  }
}

export function decodePart(part: string, what: string): unknown {
  return readJson(tryUtf8(bytesOfPart(part, what)) ?? "", what);
}
