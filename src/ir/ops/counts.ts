/** Division of counts, by which schedules share out work. A count is not negative, so there are no signs to look after. */
import { boundsOf } from "../bounds.js";
import { type Expr, ONE, ZERO, int } from "../expr.js";
import { type ScalarOp, defineScalarOp, integral } from "../scalar-op.js";
import { add, maximum, mul, quot, sub } from "./arithmetic.js";

type Count = Expr | number;

function defineDivision(name: string, round: (ratio: number) => number, expand: (a: Expr, b: Expr) => Expr) {
  const op: ScalarOp = defineScalarOp({
    name,
    arity: 2,
    type: integral,
    simplify(a, b) {
      if (a.kind === "constant" && b.kind === "constant") return int(round(Number(a.value) / Number(b.value)));
      return b === ONE || a === ZERO ? a : undefined;
    },
    expand,
    bounds: (a, b) => [Math.max(0, round(a[0] / Math.min(b[1], 2 ** 53))), round(a[1] / Math.max(b[0], 1))],
  });
  return (a: Count, b: Count): Expr => {
    const [count, size] = [a, b].map((one) => (typeof one === "number" ? int(one) : one));
    return op(count, boundsOf(size)[0] >= 1 ? size : maximum(size, 1));
  };
}

/** How many whole parts of a size fit in a count. Here and below, a size of 0 is taken as 1. */
export const partsIn = defineDivision("partsIn", Math.floor, quot);

/** How many parts of a size it takes to hold a count. */
export const partsFor = defineDivision("partsFor", Math.ceil, (a, b) => quot(sub(add(a, b), 1), b));

export const inWholeParts = (count: Count, size: Count): Expr => mul(partsFor(count, size), size);
