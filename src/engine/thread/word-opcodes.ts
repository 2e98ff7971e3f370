// Replaces MLOAD and MSTORE with faster versions.
// The ethereumjs versions convert each word by way of hex text, which costs a fifth of a typical run.

import type { CustomOpcode, StandardOpcode } from "./opcodes.js";

const [MLOAD, MSTORE] = [0x51, 0x52];
const WORD = 32;

const bytes = new Uint8Array(WORD);
const view = new DataView(bytes.buffer);

const mload: CustomOpcode["logicFunction"] = ({ stack, memory }) => {
  bytes.set(memory.read(Number(stack.pop()), WORD, true));
  let word = 0n;
  for (let at = 0; at < WORD; at += 8) word = (word << 64n) | view.getBigUint64(at);
  stack.push(word);
};

const mstore: CustomOpcode["logicFunction"] = ({ stack, memory }) => {
  const offset = Number(stack.pop());
  for (let at = WORD - 8, rest = stack.pop(); at >= 0; at -= 8, rest >>= 64n) view.setBigUint64(at, rest);
  // Grows memory by half, because ethereumjs adds only 8 KB at a time and copies it all each time. The extra room does
  // not affect gas or MSIZE.
  if (offset + WORD > memory._store.length) memory.extend(0, Math.ceil(offset * 1.5));
  memory.write(offset, WORD, bytes);
};

/** Only the logic is replaced. The gas rules stay standard. */
export function wordOpcodes(standard: StandardOpcode): CustomOpcode[] {
  return [
    { ...standard(MLOAD), logicFunction: mload },
    { ...standard(MSTORE), logicFunction: mstore },
  ];
}
