import { instructionsOf, placeOf, type SourceLocation, type SourceMap } from "./source-map.js";

const JUMP = 0x56;

const isLibrary = ({ file }: SourceLocation): boolean => /^(assay-vc\/contracts\/libraries|@openzeppelin)\//.test(file);

/**
 * Where a revert came from, in the author's own source. `trail` is the position of the revert and then of the jumps
 * before it. Libraries and the compiler's own code are passed over, which leaves the line that called them.
 */
export function explainRevert(sourceMap: SourceMap, trail: number[]): string | undefined {
  const instructions = instructionsOf(sourceMap);
  const [revert, ...jumps] = trail.flatMap((pc) => instructions.get(pc) ?? []);
  // The optimizer lets reverts share their last instructions, and then only the jump to them knows whose they are.
  const candidates = jumps[0]?.opcode === JUMP ? jumps : [revert, ...jumps];
  const places = candidates.flatMap((instruction) => (instruction && placeOf(sourceMap, instruction)) ?? []);
  const statements = places.filter(({ text }) => !/^(abstract contract|contract|library)\b/.test(text));
  const place = statements.find((each) => !isLibrary(each)) ?? statements[0];
  return place && `  at ${place.file}:${place.line}:${place.column}\n     ${place.text}`;
}
