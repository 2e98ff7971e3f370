import type { Format } from "../common/formats.js";
import { issueJwt } from "./formats/jwt.js";
import { issueSdJwt } from "./formats/sd-jwt.js";
import { issueVc2 } from "./formats/vc2.js";
import type { Issuer } from "./issuer.js";
import type { Statement } from "./statement.js";

/** Each gives the signed credential as text. */
export const standardFormats: Record<Exclude<Format, "litentry">, (statement: Statement, issuer: Issuer) => string> = {
  vc2: issueVc2,
  jwt: issueJwt,
  "sd-jwt": issueSdJwt,
};
