// Checks that the TDX module, the Intel code that protects a VM from its host, is genuine and up to date.
// dcap-qvl 0.3.9 does not make this check.

import { equalBytes } from "@noble/curves/utils.js";
import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";
import type { TDReport10 } from "@phala/dcap-qvl";
import { z } from "zod";
import { validate } from "../common/index.js";

const hex = (bytes: number) =>
  z
    .hex()
    .length(bytes * 2)
    .transform((digits) => hexToBytes(digits));
const moduleShape = z.object({ mrsigner: hex(48), attributes: hex(8), attributesMask: hex(8) });
const levelShape = z.object({
  tcb: z.object({ isvsvn: z.int() }),
  tcbStatus: z.string(),
  advisoryIDs: z.array(z.string()).default([]),
});
const tcbInfoShape = z.object({
  tdxModule: moduleShape.optional(),
  tdxModuleIdentities: z.array(moduleShape.extend({ id: z.string(), tcbLevels: z.array(levelShape) })).default([]),
});

function checkIdentity(report: TDReport10, expected: z.infer<typeof moduleShape>): void {
  if (!equalBytes(report.mrSignerSeam, expected.mrsigner)) throw new Error("its TDX module has another signer");
  const attributes = expected.attributesMask.map((mask, at) => mask & (report.seamAttributes[at] ?? 0));
  if (!equalBytes(attributes, expected.attributes)) throw new Error("its TDX module has other attributes");
}

/**
 * Throws unless the module that launched the VM is one that Intel lists as UpToDate. Call it once the signatures of
 * the quote and of `tcbInfo` are verified. The steps are Intel's:
 * https://api.portal.trustedservices.intel.com/content/documentation.html#pcs-tcb-info-tdx-v4
 */
export function checkTdxModule(report: TDReport10, tcbInfo: string): void {
  const { tdxModule, tdxModuleIdentities } = validate(tcbInfoShape, JSON.parse(tcbInfo), "the TCB info");
  const [svn = 0, version = 0] = report.teeTcbSvn;
  if (version === 0) {
    // A version 0 module has no TCB levels of its own. The platform's levels, which dcap-qvl checks, cover it.
    if (!tdxModule) throw new Error("the TCB info describes no TDX module");
    checkIdentity(report, tdxModule);
    return;
  }
  const id = `TDX_${bytesToHex(Uint8Array.of(version)).toUpperCase()}`;
  const identity = tdxModuleIdentities.find((listed) => listed.id.toUpperCase() === id);
  if (!identity) throw new Error(`its TDX module, ${id}, is not in the TCB info`);
  checkIdentity(report, identity);
  const level = identity.tcbLevels.toSorted((a, b) => b.tcb.isvsvn - a.tcb.isvsvn).find(({ tcb }) => svn >= tcb.isvsvn);
  const name = `its TDX module, ${id} at SVN ${svn},`;
  if (!level) throw new Error(`${name} is older than any in the TCB info`);
  if (level.tcbStatus !== "UpToDate") {
    throw new Error(`${name} is not UpToDate but ${[level.tcbStatus, ...level.advisoryIDs].join(", ")}`);
  }
}
