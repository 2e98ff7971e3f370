// Compares the work that two sizes of input cause. It counts this process's CPU time, which other processes do not add to.

async function workOf(act) {
  const before = process.cpuUsage();
  await act();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/**
 * Whether `act(size)` costs about ten times `act(size / 10)` at most. A quadratic cost is a hundred times. The slack is
 * for collecting garbage, as are the further tries.
 */
export async function isLinear(act, size) {
  for (let tries = 0; tries < 3; tries++) {
    const tenth = () => workOf(() => act(Math.ceil(size / 10)));
    // The first time loads and warms up code, which would hide the growth.
    const small = Math.min(await tenth(), await tenth());
    if ((await workOf(() => act(size))) <= 25 * small + 100) return true;
  }
  return false;
}
