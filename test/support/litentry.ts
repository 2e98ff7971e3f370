import { draftLitentry, signLitentry } from "../../src/vc/formats/litentry.js";

export const issueLitentry = (outcome, subject, issuer, now) =>
  signLitentry(draftLitentry(outcome, subject, issuer, now), issuer);
