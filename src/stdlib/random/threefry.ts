/** Threefry-2x32 with 20 rounds (Salmon et al., 2011), as a scalar expression, so that it fuses like any other. */
import { type Expr, cast, op } from "../../compiler/trace/index.js";

/** Two `uint32`s: a key, a counter, or a block of random bits. */
export type Words = readonly [high: Expr, low: Expr];

const ROTATIONS = [
  [13, 15, 26, 6],
  [17, 29, 16, 24],
];
const KEY_PARITY = 0x1bd11bda;
const GROUPS_OF_FOUR_ROUNDS = 5;

const rotateLeft = (word: Expr, bits: number): Expr => op.or(op.shl(word, bits), op.shr(word, 32 - bits));

export function threefry(key: Words, counter: Words): Words {
  const schedule = [...key, op.xor(op.xor(...key), KEY_PARITY)];
  let [a, b] = [op.add(counter[0], key[0]), op.add(counter[1], key[1])];
  for (let group = 1; group <= GROUPS_OF_FOUR_ROUNDS; group++) {
    for (const bits of ROTATIONS[(group - 1) % 2]) {
      a = op.add(a, b);
      b = op.xor(rotateLeft(b, bits), a);
    }
    a = op.add(a, schedule[group % 3]);
    b = op.add(b, op.add(schedule[(group + 1) % 3], group));
  }
  return [a, b];
}

/** The 64 bits of a whole number. */
export function wordsOf(whole: Expr): Words {
  // In two steps, since an index may be only 32 bits wide.
  const high = whole.type === "index" ? op.shr(op.shr(whole, 16), 16) : op.shr(cast(whole, "uint64"), 32);
  return [cast(high, "uint32"), cast(whole, "uint32")];
}

/** The key of the branch that a whole number names. Branches are independent of each other. */
export const branchOf = (key: Words, name: Expr): Words => threefry(key, wordsOf(name));
