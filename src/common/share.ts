// How a worker divides its memory and its places for runs among those who want them.

/** Nobody may have more than three times what it leaves free. So one alone gets three quarters, and some is always left. */
export function isWithinShare(own: number, leftFree: number): boolean {
  return own <= 3 * leftFree;
}
