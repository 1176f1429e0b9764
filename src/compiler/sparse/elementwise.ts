/** Elementwise arithmetic in which an operand is sparse. The result is sparse too, or the call is refused. */
import { CsrMatrix } from "../../runtime/sparse/matrix.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import {
  type Expr,
  type ScalarOp,
  type TracedTensor,
  applyOp,
  applyScalar,
  axesOver,
  broadcastElement,
  broadcastShapes,
  check,
  compute,
  fail,
  indicesOf,
  message,
  op,
  sameSize,
  traced,
  withSplit,
} from "../trace/index.js";
import { algorithms } from "./algorithms.js";
import { factorOf } from "./contract.js";
import { resplitMatrix } from "./cuts.js";
import { atEntries, withValues } from "./entries.js";
import { Shard, indexAt } from "./shard.js";

const DENSE_HINT = "If a dense result is meant, use toDense.";

/** The same entries, with other values. */
export const mapValues = (matrix: CsrMatrix, change: (values: Tensor) => Tensor): CsrMatrix =>
  new CsrMatrix({ ...matrix.parts, values: change(matrix.parts.values) }, matrix.balanced);

function combineMatrices(scalarOp: ScalarOp, a: CsrMatrix, b: CsrMatrix, caller: string): CsrMatrix {
  if (scalarOp === op.div) fail(`${caller} cannot divide by a sparse matrix, most of which is 0`, DENSE_HINT);
  const [left, right] = [factorOf(a), factorOf(b)];
  const text = message`${caller} needs sparse matrices of one shape, but ${left} and ${right}`;
  left.sizes.forEach((size, axis) => sameSize(size, right.sizes[axis], text));
  const [first, second] = [a, b].map((matrix) => new Shard(resplitMatrix(matrix, a.split ?? b.split)));
  return algorithms.merge(first, second, scalarOp !== op.mul, (...values) => {
    const operands = values.map((value) => ({ expr: traced(value).element([]), weak: false }));
    return compute([], () => applyScalar(scalarOp, operands, caller));
  });
}

/** Each entry meets the element of a dense tensor that broadcasting puts at its place. */
function scaled(scalarOp: ScalarOp, matrix: CsrMatrix, dense: TracedTensor, caller: string): CsrMatrix {
  const shard = new Shard(matrix);
  const text = message`${caller} cannot broadcast to a sparse matrix of shape ${shard.shape}, as ${dense}`;
  const common = broadcastShapes([dense.sizes, shard.shape], text);
  check(op.equal(common.length, 2), text);
  common.forEach((size, axis) => sameSize(size, shard.shape[axis], text));
  const [row, column] = indicesOf(axesOver(shard.shape));
  const source = shard.isSplit ? dense : withSplit(dense, null);
  const factor = atEntries(shard, broadcastElement(source, [row, column], shard.shape), row, column);
  const rows = shard.rowOfEachEntry();
  const valueAt = (entry: Expr): Expr => {
    const pair = [shard.values.element([entry]), factor(indexAt(rows, entry), entry)];
    return applyScalar(
      scalarOp,
      pair.map((expr) => ({ expr, weak: false })),
      caller,
    );
  };
  return withValues(
    shard,
    compute([shard.room], ([entry]) => op.when(shard.holds(entry), valueAt(entry), 0)),
  );
}

/** `applyOp`, on sparse matrices too. A scalar acts on the stored entries alone. */
export function applyToAny(
  scalarOp: ScalarOp,
  operands: readonly unknown[],
  caller = scalarOp.opName,
): Tensor | CsrMatrix {
  const [matrix, second] = operands.filter((operand) => operand instanceof CsrMatrix) as (CsrMatrix | undefined)[];
  if (!matrix) return applyOp(scalarOp, operands, caller);
  if (![op.add, op.sub, op.mul, op.div, op.neg].includes(scalarOp)) {
    fail(`${caller} does not work on a sparse matrix`, DENSE_HINT);
  }
  if (second) return combineMatrices(scalarOp, matrix, second, caller);
  const dense = operands.find((operand) => operand instanceof Tensor && operand.ndim > 0);
  if (scalarOp === op.div ? matrix !== operands[0] : dense && scalarOp !== op.mul) {
    fail(`${caller} of these operands would make a sparse matrix dense`, DENSE_HINT);
  }
  if (dense) return scaled(scalarOp, matrix, traced(dense), caller);
  return mapValues(matrix, (values) =>
    applyOp(
      scalarOp,
      operands.map((operand) => (operand === matrix ? values : operand)),
      caller,
    ),
  );
}
