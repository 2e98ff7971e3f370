import { readFileSync } from "node:fs";
import { readShared, sharedPath } from "../support/shared.js";
import { AT, hash } from "./agent.js";

export const seconds = (date) => Date.parse(date) / 1000;

/** A quote from real TDX hardware, with its collateral and a time at which that held. */
export function sample(name = "tdx_quote") {
  const bytes = readFileSync(sharedPath(`data/dcap/${name}`));
  const collateral = JSON.parse(readShared(`data/dcap/${name}_collateral.json`));
  const registers = [bytes.subarray(AT.mrTd, AT.mrTd + 48), bytes.subarray(AT.rtMr0, AT.reportData)];
  return {
    bytes,
    quote: bytes.toString("hex"),
    collateral,
    now: seconds(JSON.parse(collateral.tcb_info).issueDate) + 86_400,
    measurement: hash("sha256", "assay tdx v1", ...registers).toString("hex"),
  };
}

/** Intel's own module has a signer and attributes of zeros, as a made-up quote does. */
export const tdxModule = { mrsigner: "00".repeat(48), attributes: "00".repeat(8), attributesMask: "FF".repeat(8) };

const signed = ["tcb_info", "qe_identity"].flatMap((name) => [name, `${name}_signature`, `${name}_issuer_chain`]);
/** Of the right form, so that nothing is fetched, and good for no quote. */
export const blankCollateral = {
  ...Object.fromEntries([...signed, "root_ca_crl", "pck_crl", "pck_crl_issuer_chain"].map((name) => [name, ""])),
  tcb_info: JSON.stringify({ tdxModule }),
};
