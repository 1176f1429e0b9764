import { libraryFunction } from "../compiler/compiled.js";
import {
  ONE,
  type TracedTensor,
  asTensor,
  axisArgument,
  commonDType,
  compute,
  constant,
  fail,
  op,
  staticArgument,
  traced,
  weakScalar,
} from "../compiler/trace/index.js";
import { describe } from "../runtime/arrays/format.js";
import { Tensor } from "../runtime/tensors/tensor.js";
import type { Operand } from "./elementwise.js";
import { concat } from "./shape.js";

interface DiffOptions {
  /** How many times to take differences. By default, once. */
  readonly n?: number;
  /** By default, the last. */
  readonly axis?: number;
  /** Put in front along the axis, before anything else. A single value fills one layer. */
  readonly prepend?: Operand | null;
  /** Likewise, behind. */
  readonly append?: Operand | null;
}

function layers(x: TracedTensor, axis: number, end: Operand | null | undefined): Tensor[] {
  if (end === undefined || end === null) return [];
  if (end instanceof Tensor && end.ndim > 0) return [end];
  const own = { expr: constant(0, x.dtype), weak: false };
  const dtype = end instanceof Tensor ? end.dtype : commonDType("diff", [own, weakScalar(end, "an end of diff")]);
  const value = asTensor(end, "diff", dtype);
  return [compute(x.sizes.with(axis, ONE), () => value.element([]))];
}

/**
 * Each element less the one before it, along an axis. For `bool`, whether they differ.
 * @example diff(tensor([1, 4, 9, 16]), { n: 2 }) // [2, 2]
 */
export const diff = libraryFunction<(x: Tensor, options?: DiffOptions) => Tensor>(
  { name: "diff", operands: ["x"], options: ["n", "axis", "prepend", "append"], runTimeOptions: ["prepend", "append"] },
  (operand: Tensor, options: DiffOptions) => {
    const x = traced(operand, "the operand of diff");
    const order = staticArgument(options.n ?? 1, "the n of diff");
    if (!Number.isSafeInteger(order) || order < 0) {
      fail(`the n of diff must be a whole number that is not negative, but it is ${describe(order)}`);
    }
    if (x.ndim === 0) fail("diff needs a tensor with at least one axis");
    const axis = axisArgument(options.axis ?? -1, x.ndim);
    if (order === 0) return x;
    const parts = [...layers(x, axis, options.prepend), x, ...layers(x, axis, options.append)];
    const whole = traced(concat(parts, { axis }));
    const difference = whole.dtype === "bool" ? op.notEqual : op.sub;
    let result = whole;
    for (let taken = 1; taken <= order; taken++) {
      const before = result;
      result = compute(whole.sizes.with(axis, op.maximum(op.sub(whole.sizes[axis], taken), 0)), (at) =>
        difference(before.element(at.with(axis, op.add(at[axis], 1))), before.element(at)),
      );
    }
    return result;
  },
);
