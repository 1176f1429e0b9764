/** One random number of each distribution, from a key and the element's position in the whole tensor. */
import { type Expr, FALSE, TRUE, cast, constant, iterate, op } from "../../compiler/trace/index.js";
import { type DType, bitsOf } from "../../ir/dtype.js";
import type { Float } from "../../runtime/tensors/default-float.js";
import { type Words, threefry, wordsOf } from "./threefry.js";

const blockAt = (key: Words, position: Expr): Words => threefry(key, wordsOf(position));

/** Some bits of a word, from the `first` highest on, as a fraction. It is exact, so all targets agree on it. */
function fractionOf(word: Expr, first: number, count: number, dtype: Float): Expr {
  const bits = op.shr(op.shl(word, first), 32 - count);
  return op.mul(cast(cast(bits, "int32"), dtype), 2 ** -count);
}

/** In [0, 1), with as many random bits as the dtype's precision. */
function uniformOf([high, low]: Words, dtype: Float): Expr {
  if (dtype === "float32") return fractionOf(high, 0, 24, dtype);
  return op.add(fractionOf(high, 0, 27, dtype), op.mul(fractionOf(low, 0, 26, dtype), 2 ** -27));
}

export const uniformAt = (key: Words, position: Expr, dtype: Float): Expr => uniformOf(blockAt(key, position), dtype);

/**
 * By Box and Muller. The logarithm's operand is never 0, so the result is finite. The angle is within a quarter turn
 * of 0, where a sine keeps its relative accuracy.
 */
export function normalAt(key: Words, position: Expr, dtype: Float): Expr {
  const block = blockAt(key, position);
  const [area, turn] =
    dtype === "float32"
      ? [withFineSteps(block[0]), fractionOf(block[1], 0, 24, dtype)]
      : [op.sub(1, uniformOf(block, dtype)), uniformOf(threefry(key, block), dtype)];
  const centered = op.add(op.sub(turn, 0.5), dtype === "float32" ? 2 ** -25 : 2 ** -54);
  return op.mul(op.sqrt(op.mul(op.log(area), -2)), sineOfPiTimes(centered));
}

/** The first terms of the series of `sin(πx) / x`, in powers of `x²`. */
const SINE_SERIES = [1, 2, 3, 4, 5, 6].reduce(
  (terms, at) => [...terms, (-terms[at - 1] * Math.PI ** 2) / (2 * at * (2 * at + 1))],
  [Math.PI],
);

/** For `|x| <= 1/2`, which needs no reduction of the angle. */
const sineOfPiTimes = (x: Expr): Expr =>
  x.type === "float32" ? op.mul(x, op.horner(op.mul(x, x), SINE_SERIES)) : op.sin(op.mul(x, Math.PI));

/** In (0, 1], from all 32 bits, so that the tails of a `float32` normal reach 6.7 and not just 5.8. */
function withFineSteps(word: Expr): Expr {
  const fine = op.mul(op.add(fractionOf(word, 24, 8, "float32"), 2 ** -9), 2 ** -24);
  return op.add(fractionOf(word, 0, 24, "float32"), fine);
}

/** With mean 1. Small values are finely resolved, since they decide which of many draws is the least. */
export function exponentialAt(key: Words, position: Expr, dtype: Float): Expr {
  const [high, low] = blockAt(key, position);
  const fine = op.mul(op.add(fractionOf(low, 0, 23, dtype), 2 ** -24), 2 ** -24);
  const uniform = op.minimum(op.add(fractionOf(high, 0, 24, dtype), fine), 1 - 2 ** -24);
  return op.neg(op.log1p(op.neg(uniform)));
}

/** The least number of the form 2ⁿ - 1 that is no less than this one. */
function maskOver(whole: Expr): Expr {
  let mask = whole;
  for (let bits = 1; bits < bitsOf(whole.type); bits *= 2) mask = op.or(mask, op.shr(mask, bits));
  return mask;
}

const exceeds = (a: Words, b: Words): Expr =>
  op.or(op.less(b[0], a[0]), op.and(op.equal(a[0], b[0]), op.less(b[1], a[1])));

/** From `first` to `last`, which are host scalars of one dtype. A draw beyond the range is made again: no bias. */
export function integerAt(key: Words, position: Expr, first: Expr, last: Expr): Expr {
  const dtype = first.type as DType;
  const span = op.sub(cast(last, "uint64"), cast(first, "uint64"));
  const mask = wordsOf(maskOver(span));
  const offset = iterate([...wordsOf(position), FALSE], (high, low, hasDrawn) => {
    const drawn: Words = [op.and(high, mask[0]), op.and(low, mask[1])];
    const upper = bitsOf(dtype) === 64 ? op.shl(cast(drawn[0], dtype), 32) : constant(0, dtype);
    return {
      condition: op.or(op.not(hasDrawn), exceeds(drawn, wordsOf(span))),
      next: [...threefry(key, [high, low]), TRUE],
      result: op.or(upper, cast(drawn[1], dtype)),
    };
  });
  return op.add(first, offset);
}

const FEISTEL_ROUNDS = 12;
/** With fewer values in a half, those rounds would leave some orders measurably likelier than others. */
const LEAST_HALF_MASK = 15;

/** A cheap bijection in which each bit changes about half of the result's. */
function scramble(word: Expr): Expr {
  const fold = (x: Expr, bits: number): Expr => op.xor(x, op.shr(x, bits));
  return fold(op.mul(fold(op.mul(fold(word, 16), 0x85ebca6b), 13), 0xc2b2ae35), 16);
}

/**
 * Where a random permutation of `length` items takes `position`. A Feistel network permutes a grid that is a little
 * larger, and is applied until the result is in range. So no element depends on another, and nothing is sorted or sent.
 */
export function permutedAt(key: Words, position: Expr, length: Expr): Expr {
  const word = (index: Expr): Expr => cast(index, "uint32");
  const maskFor = (largest: Expr): Expr => op.or(maskOver(word(largest)), LEAST_HALF_MASK);
  const last = op.maximum(op.sub(length, 1), 0);
  const columnMask = maskFor(cast(op.sqrt(cast(last, "float64")), "index"));
  const width = op.add(cast(columnMask, "index"), 1);
  const rowMask = maskFor(op.floordiv(last, width));
  const cellOf = (index: Expr): Words => [word(op.floordiv(index, width)), op.and(word(index), columnMask)];
  const roundKey = (round: number): Expr => scramble(op.add(scramble(op.add(key[0], round)), key[1]));
  const shuffle = ([row, column]: Words): Words => {
    // Sums, since exclusive ors would give only even permutations.
    for (let round = 0; round < FEISTEL_ROUNDS; round += 2) {
      row = op.and(op.add(row, scramble(op.xor(column, roundKey(round)))), rowMask);
      column = op.and(op.add(column, scramble(op.xor(row, roundKey(round + 1)))), columnMask);
    }
    return [row, column];
  };
  return iterate([...cellOf(position), FALSE], (row, column, hasMoved) => ({
    condition: op.or(op.not(hasMoved), exceeds([row, column], cellOf(last))),
    next: [...shuffle([row, column]), TRUE],
    result: op.add(op.mul(cast(row, "index"), width), cast(column, "index")),
  }));
}
