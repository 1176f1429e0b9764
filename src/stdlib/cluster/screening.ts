/** The checks of the data and of given centres. */
import { libraryFunction } from "../../compiler/compiled.js";
import { type Expr, cast, checkElement, compute, message, op, reduce, traced } from "../../compiler/trace/index.js";
import { isComplex } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { describe, formatShape } from "../../runtime/arrays/format.js";
import { Tensor } from "../../runtime/tensors/tensor.js";

export function checkPoints(caller: string, x: unknown): asserts x is Tensor {
  if (!(x instanceof Tensor)) {
    const hint = Array.isArray(x) || ArrayBuffer.isView(x) ? "Wrap it in tensor(…)." : undefined;
    throw new TensorcError(`${caller} takes a tensor, but was given ${describe(x)}`, undefined, hint);
  }
  if (x.ndim !== 2 || x.shape[1] === 0) {
    const hint = x.ndim === 1 ? "For points with one feature, use reshape(x, [-1, 1])." : undefined;
    const reason = `${caller} takes a matrix with a point in each row, but this has the shape ${formatShape(x.shape)}`;
    throw new TensorcError(reason, undefined, hint);
  }
  if (isComplex(x.dtype)) throw new TensorcError(`${caller} does not work on ${x.dtype}`);
}

/** Throws at the first row with NaN or an infinity: now, or when the result is awaited. `what` names the matrix. */
export const checkFinite = libraryFunction<(matrix: Tensor, what: string) => Tensor>(
  { name: "checkFinite", operands: ["matrix", "what"] },
  (given: Tensor, what: string) => {
    const matrix = traced(given);
    const [rows, columns] = matrix.sizes;
    const isFaulty = (_: unknown, at: Expr[]): Expr => cast(op.not(op.isfinite(matrix.element(at))), "int32");
    const [any, offset] = (["max", "argmax"] as const).map((combiner) => reduce(combiner, [], matrix.sizes, isFaulty));
    const end = cast(rows, "int64");
    const first = compute([], () =>
      op.select(op.less(0, any.element([])), op.floordiv(offset.element([]), cast(columns, "int64")), end),
    );
    checkElement(first, (row) => ({
      holds: op.lessEqual(end, row),
      text: message`${what} must be finite, but row ${row} has NaN or an infinity`,
    }));
    return first;
  },
);

/** Whether some of the integers are too large for `float32` to tell from their neighbours. */
export const exceedSingle = libraryFunction<(points: Tensor) => Tensor<"bool", 0>>(
  { name: "exceedSingle", operands: ["points"] },
  (given: Tensor) => {
    const points = traced(given);
    return reduce("max", [], points.sizes, (_, at) => op.less(2 ** 24, op.abs(cast(points.element(at), "float32"))));
  },
);
