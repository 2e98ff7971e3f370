// Prints a link for a wallet to stdout, and draws its QR code on stderr.

import { loadQr } from "./lazy.js";
import { inert, print } from "./output.js";

export async function showLink(url: string): Promise<void> {
  const { encodeQR } = await loadQr();
  const rows = encodeQR(url, "ascii", { ecc: "low" }).trimEnd().split("\n");
  // The blocks are the code's light parts, so they are drawn white on black whatever the terminal's colours.
  const drawn = process.stderr.isTTY ? rows.map((row) => `\x1b[97;40m${row}\x1b[0m`) : rows;
  process.stderr.write(`${drawn.join("\n")}\n`);
  print(inert(url));
}
