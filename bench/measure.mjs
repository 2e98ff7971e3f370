// Times functions for the benchmarks, and prints medians and quartiles as Markdown tables.

export const quantile = (values, q) =>
  values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * q))];
export const median = (values) => quantile(values, 0.5);
export const figure = (value) => Number(value.toPrecision(3)).toLocaleString("en");

/** Formats the median, with the lower and upper quartiles in brackets. */
export const summary = (values) =>
  `${figure(median(values))} (${figure(quantile(values, 0.25))}-${figure(quantile(values, 0.75))})`;

export async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/**
 * Returns each contestant's call times in milliseconds, after a warm-up. The contestants take turns, so that other load
 * on the machine slows them alike.
 */
export async function race(contestants, { rounds = 10, calls = 30, warmUp = 200 } = {}) {
  const times = Object.fromEntries(Object.keys(contestants).map((name) => [name, []]));
  for (const work of Object.values(contestants)) for (let call = 0; call < warmUp; call++) await work();
  for (let round = 0; round < rounds; round++) {
    for (const [name, work] of Object.entries(contestants))
      for (let call = 0; call < calls; call++) times[name].push(await timed(work));
  }
  return times;
}

export function printTable(title, head, rows) {
  console.log(
    `\n${title}\n\n${[head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n")}`,
  );
}
