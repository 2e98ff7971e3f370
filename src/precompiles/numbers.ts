// Parses integer, hex and decimal text into a uint256, or gives undefined if it is malformed or too large.

const MAX_DIGITS = 78;

function fitting(digits: string, prefix = ""): bigint | undefined {
  const significant = digits.replace(/^0+/, "");
  if (significant.length > MAX_DIGITS) return undefined;
  const number = BigInt(`${prefix}0${significant}`);
  return number >> 256n === 0n ? number : undefined;
}

export function parseInteger(text: string): bigint | undefined {
  return /^\d+$/.test(text) ? fitting(text) : undefined;
}

export function parseHex(text: string): bigint | undefined {
  const digits = text.replace(/^0x/i, "");
  return /^[0-9a-f]+$/i.test(digits) ? fitting(digits, "0x") : undefined;
}

/** `text` × 10^`decimals`. Surplus digits are cut: rounding up could lift a balance into the next range. */
export function parseDecimal(text: string, decimals: number): bigint | undefined {
  const match = /^(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text);
  const [, whole = "", fraction = "", exponent = "0"] = match ?? [];
  if (whole + fraction === "") return undefined;
  const digits = (whole + fraction).replace(/^0+/, "");
  const length = digits.length + Number(exponent) + decimals - fraction.length;
  if (digits === "" || length <= 0) return 0n;
  return length > MAX_DIGITS ? undefined : fitting(digits.slice(0, length).padEnd(length, "0"));
}
