// Decides whether a caller is within its fair share of a worker's memory or run slots.

/** A caller may hold at most three times what stays free. A lone caller thus gets three quarters, never everything. */
export function isWithinShare(own: number, leftFree: number): boolean {
  return own <= 3 * leftFree;
}
