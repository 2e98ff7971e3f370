// Parses an Intel TDX quote, without verifying it.

import type { Quote, TDReport10 } from "@phala/dcap-qvl";
import { fromHex, messageOf } from "../common/index.js";
import { attestationFailed } from "./attestation.js";
import { loadQvl } from "./lazy.js";

export interface TdxQuote {
  bytes: Uint8Array;
  parsed: Quote;
  report: TDReport10;
}

export async function readQuote(hex: string): Promise<TdxQuote> {
  const qvl = await loadQvl();
  try {
    const bytes = fromHex(hex, "it");
    const parsed = qvl.Quote.parse(bytes);
    const report = parsed.report.asTd10();
    if (!report) throw new Error("it is from SGX");
    return { bytes, parsed, report };
  } catch (error) {
    throw attestationFailed(`the quote cannot be read as a TDX quote: ${messageOf(error)}`);
  }
}
