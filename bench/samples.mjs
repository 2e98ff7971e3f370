// Adds up the samples of a V8 CPU profile by the part of the program that they fall in.

/**
 * Returns the milliseconds spent in each of `parts` ([name, pattern]) during the profile's last `lastMs`, largest first
 * and without idle time. A sample goes to the innermost frame that matches a pattern.
 */
export function timeByPart({ nodes, samples, timeDeltas }, parts, lastMs = Number.POSITIVE_INFINITY) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  for (const node of nodes) for (const child of node.children ?? []) byId.get(child).parent = node;
  function partOf(node) {
    if (!node) return "everything else";
    const { url, functionName } = node.callFrame;
    return parts.find(([, pattern]) => pattern.test(url || functionName))?.[0] ?? partOf(node.parent);
  }
  const totals = new Map();
  for (let index = samples.length - 1, back = 0; index >= 0 && back < lastMs * 1000; back += timeDeltas[index--]) {
    const node = byId.get(samples[index]);
    if (node.callFrame.functionName === "(idle)") continue;
    const part = partOf(node);
    totals.set(part, (totals.get(part) ?? 0) + timeDeltas[index] / 1000);
  }
  return [...totals].sort((a, b) => b[1] - a[1]);
}
