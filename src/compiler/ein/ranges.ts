// The range of each index of an equation, read off the subscripts that it appears in.
import { type Expr, ONE, type Variable, ZERO, constantOf } from "../../ir/expr.js";
import { add, floordiv, less, lessEqual, maximum, minimum, mul, neg, select, sub, within } from "../../ir/ops/index.js";
import { termsOf } from "../../ir/polynomial.js";
import { dependsOn, strideOf, substitution } from "../../ir/traverse.js";
import { type TracedTensor, at, check, message, resolved, sameSize } from "../trace/index.js";
import type { Locate } from "./locate.js";
import { type Span, SpanError } from "./syntax.js";

/** An affine subscript of one axis of an operand. */
export interface Access {
  readonly subscript: Expr;
  readonly tensor: TracedTensor;
  readonly axis: number;
  readonly span: Span;
}

const sizeOf = ({ tensor, axis }: Access): Expr => resolved(tensor.sizes[axis]);

/** `indices` has those of the output first. An index that no subscript bounds is left out of the result. */
export function inferRanges(
  indices: readonly Variable[],
  accesses: readonly Access[],
  locate: Locate,
): Map<Variable, Expr> {
  const ranges = new Map<Variable, Expr>();
  const indicesIn = ({ subscript }: Access) => indices.filter((index) => dependsOn(subscript, index));
  const bareUses = (index: Variable) => accesses.filter(({ subscript }) => subscript === index);
  const affine = accesses.filter(({ subscript }) => !indices.includes(subscript as Variable));
  const limit = (index: Variable, size: Expr) => ranges.set(index, minimum(ranges.get(index) ?? size, size));
  const limitBy = (access: Access, index: Variable) =>
    at(locate(access.span), () => limit(index, largestRange(access, index, indicesIn(access), ranges)));

  for (const index of indices) {
    const [first, ...others] = bareUses(index);
    if (!first) continue;
    ranges.set(index, sizeOf(first));
    const isOnlyBare = !affine.some(({ subscript }) => dependsOn(subscript, index));
    for (const other of others) {
      if (!isOnlyBare) limit(index, sizeOf(other));
      else at(locate(other.span), () => ranges.set(index, oneSize(index, first, other)));
    }
  }

  const mixed = affine.filter((access) => indicesIn(access).length > 1);
  for (const access of affine) {
    const [index, ...others] = indicesIn(access) as (Variable | undefined)[];
    if (!index) at(locate(access.span), () => checkInBounds(access));
    else if (others.length === 0) limitBy(access, index);
  }

  // In a sum of indices, all but one must have their range. That one takes what is left.
  // If all have one, an index that is bare elsewhere keeps it, and an index of the output gives way before others.
  const openIn = (access: Access) => indicesIn(access).filter((index) => !ranges.has(index));
  while (mixed.length > 0) {
    const next = [1, 0].map((count) => mixed.find((access) => openIn(access).length === count)).find(Boolean);
    if (!next) throw undetermined(mixed[0], openIn(mixed[0]));
    const candidates = [
      ...openIn(next),
      ...indicesIn(next).filter((index) => bareUses(index).length === 0),
      ...indicesIn(next),
    ];
    limitBy(next, candidates[0]);
    mixed.splice(mixed.indexOf(next), 1);
  }
  return ranges;
}

function oneSize(index: Variable, first: Access, other: Access): Expr {
  const text = message`ein: index ${index.name} needs one size, but ${first.tensor} and ${other.tensor}`;
  return sameSize(sizeOf(first), sizeOf(other), text);
}

function checkInBounds(access: Access): void {
  const size = sizeOf(access);
  check(
    within(access.subscript, size),
    message`ein: index ${access.subscript} is out of range for an axis of size ${size}`,
  );
}

function undetermined({ span }: Access, open: readonly Variable[]): SpanError {
  const names = open.map(({ name }) => name).join(" and ");
  return new SpanError(
    span,
    `nothing says how ${names} share this axis`,
    "Use all but one of them alone in another subscript.",
  );
}

/** The most values from 0 up that `index` can take while the access stays in bounds for all of the other indices. */
function largestRange(
  access: Access,
  index: Variable,
  indices: readonly Variable[],
  ranges: ReadonlyMap<Variable, Expr>,
): Expr {
  const offset = substitution(indices.map((each) => [each, ZERO]))(access.subscript);
  let [low, high] = [offset, offset];
  for (const other of indices.filter((each) => each !== index)) {
    const { rises, step } = stepOf(access, other);
    const reach = mul(step, sub(ranges.get(other)!, 1));
    if (rises) high = add(high, reach);
    else low = sub(low, reach);
  }
  const { rises, step } = stepOf(access, index);
  const headroom = sub(sub(sizeOf(access), 1), high);
  const [ahead, behind] = rises ? [headroom, low] : [low, headroom];
  const count = maximum(step === ONE ? add(ahead, 1) : floordiv(add(ahead, step), step), 0);
  return select(lessEqual(0, behind), count, ZERO);
}

/** How far the subscript moves when `index` grows by one, and which way. */
function stepOf({ subscript }: Access, index: Variable): { rises: boolean; step: Expr } {
  const stride = strideOf(subscript, index)!;
  const rises = (constantOf(stride) ?? termsOf(stride)[0].coefficient) > 0;
  const step = rises ? stride : neg(stride);
  check(less(0, step), message`ein: the factor of ${index.name} in a subscript must be positive, but it is ${step}`);
  return { rises, step };
}
