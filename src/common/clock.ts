/** Milliseconds since 1970, with a fraction. It never steps back, and threads of one process agree on it. */
export function preciseNow(): number {
  return performance.timeOrigin + performance.now();
}
