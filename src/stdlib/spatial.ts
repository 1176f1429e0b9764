/** `spatial`: distances between rows. They are summed from differences, so they are accurate far from the origin. */
import { libraryFunction } from "../compiler/compiled.js";
import {
  type Expr,
  type TracedTensor,
  cast,
  compute,
  fail,
  message,
  op,
  promoteAll,
  reduce,
  sameSize,
  traced,
} from "../compiler/trace/index.js";
import { type DType, isComplex, isWideInteger, unsignedOf } from "../ir/dtype.js";
import { inexactOf } from "../runtime/tensors/default-float.js";
import type { Tensor } from "../runtime/tensors/tensor.js";

/** How far apart two numbers of one dtype are, as a float, with either sign. */
function gapBetween(a: Expr, b: Expr): Expr {
  const dtype = a.type as DType;
  if (isWideInteger(dtype)) {
    // `float32` may not tell the two apart, but holds their difference well.
    return cast(cast(op.sub(op.maximum(a, b), op.minimum(a, b)), unsignedOf(dtype)), inexactOf(dtype));
  }
  const difference = op.sub(cast(a, inexactOf(dtype)), cast(b, inexactOf(dtype)));
  return isComplex(dtype) ? op.abs(difference) : difference;
}

function sumOverColumns(caller: string, left: Tensor, right: Tensor, term: (gap: Expr) => Expr): TracedTensor {
  const [x, y] = [left, right].map((operand) => traced(operand, `an operand of ${caller}`));
  if (x.ndim !== 2 || y.ndim !== 2)
    fail(`${caller} takes matrices with a point in each row, but these have ${x.ndim} and ${y.ndim} axes`);
  const dtype = promoteAll(caller, [x.dtype, y.dtype]);
  const columns = sameSize(x.sizes[1], y.sizes[1], message`${caller} needs rows of one length, but ${x} and ${y}`);
  return reduce("sum", [x.sizes[0], y.sizes[0]], [columns], ([i, j], [f]) =>
    term(gapBetween(cast(x.element([i, f]), dtype), cast(y.element([j, f]), dtype))),
  );
}

type Distance = (x: Tensor, y?: Tensor) => Tensor;

/**
 * The Euclidean distance from each row of `x` to each of `y`, which is `x` by default.
 * @example spatial.cdist(tensor([[0, 0], [3, 4]])) // [[0, 5], [5, 0]]
 */
export const cdist = libraryFunction<Distance>({ name: "cdist", operands: ["x", "y?"] }, (x: Tensor, y: Tensor = x) => {
  const squares = sumOverColumns("cdist", x, y, (gap) => op.mul(gap, gap));
  return compute(squares.sizes, (at) => op.normOfSquares(squares.element(at)));
});

/**
 * The sum of absolute differences from each row of `x` to each of `y`, which is `x` by default.
 * @example spatial.manhattan(tensor([[0, 0]]), tensor([[3, 4], [1, -1]])) // [[7, 2]]
 */
export const manhattan = libraryFunction<Distance>(
  { name: "manhattan", operands: ["x", "y?"] },
  (x: Tensor, y: Tensor = x) => sumOverColumns("manhattan", x, y, (gap) => op.abs(gap)),
);
