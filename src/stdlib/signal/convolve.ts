import { libraryFunction } from "../../compiler/compiled.js";
import {
  type Expr,
  FALSE,
  ONE,
  type TracedTensor,
  ZERO,
  asTensor,
  cast,
  check,
  choose,
  commonDType,
  constant,
  emitIf,
  fail,
  message,
  newScope,
  op,
  readBack,
  reduce,
  reshaped,
  weakScalar,
  withSplit,
  within,
} from "../../compiler/trace/index.js";
import { type DType, isInexact } from "../../ir/dtype.js";
import { describe } from "../../runtime/arrays/format.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import type { Operand } from "../elementwise.js";
import { overlapSave } from "./overlap-save.js";

export interface ConvolveOptions {
  /**
   * `"full"`, the default, has every point at which the two overlap. `"same"` is the middle of that, as long as `a`.
   * `"valid"` has the points at which one covers the other.
   */
  readonly mode?: "full" | "same" | "valid";
  /**
   * `"direct"` adds up the products. `"fft"` multiplies Fourier transforms: it is for floats, and its rounding errors
   * go with the largest result, not with each. `"auto"`, the default, takes that way if both operands are finite and
   * longer than 256.
   */
  readonly method?: "auto" | "direct" | "fft";
}

/** From about this length on, the transforms take fewer operations. */
const LONG_KERNEL = 256;

/** The part of the full convolution that a mode keeps. */
function spanOf(mode: unknown, n: Expr, m: Expr): op.Span {
  const [shorter, longer] = [op.minimum(n, m), op.maximum(n, m)];
  switch (mode) {
    case "full":
      return { start: ZERO, length: op.sub(op.add(n, m), 1) };
    case "same":
      return { start: op.floordiv(op.sub(m, 1), 2), length: n };
    case "valid":
      return { start: op.sub(shorter, 1), length: op.add(op.sub(longer, shorter), 1) };
    default:
      return fail(`the mode of convolve must be "full", "same" or "valid", but it is ${describe(mode)}`);
  }
}

function slide(a: TracedTensor, v: TracedTensor, { start, length }: op.Span, dtype: DType): TracedTensor {
  return reduce("sum", [length], v.sizes, ([i], [k]) => {
    const source = op.sub(op.add(start, i), k);
    const product = op.mul(cast(a.element([source]), dtype), cast(v.element([k]), dtype));
    return op.when(op.within(source, a.sizes[0]), product, 0);
  });
}

/** Whether both are long, and finite: a transform would spread one NaN over its whole block. Short ones are not read. */
function suitsTransforms(a: TracedTensor, v: TracedTensor): Expr {
  const isFinite = (x: TracedTensor): Expr =>
    readBack(reduce("min", [], x.sizes, (_, at) => op.isfinite(x.element(at))));
  const scope = newScope();
  const ifLong = { scope, results: [within(scope, () => op.and(isFinite(a), isFinite(v)))] };
  const isLong = op.less(LONG_KERNEL, op.minimum(a.sizes[0], v.sizes[0]));
  return emitIf(isLong, ifLong, { scope: newScope(), results: [FALSE] })[0] as Expr;
}

function vectorOf(operand: Operand, name: string, dtype: DType): TracedTensor {
  const x = asTensor(operand, "convolve", dtype);
  if (x.ndim > 1) fail(`convolve takes vectors, but its ${name} has ${x.ndim} dimensions`);
  const vector = x.ndim === 0 ? reshaped(x, [ONE]) : x;
  check(op.less(0, vector.sizes[0]), message`convolve needs at least one element, but its ${name} is empty`);
  return vector;
}

/**
 * The convolution of a signal with a kernel. Either may be split, or be a number.
 * @example convolve(tensor([1, 2, 3]), tensor([1, 1]), { mode: "valid" }) // [3, 5]
 */
export const convolve = libraryFunction<(a: Operand, v: Operand, options?: ConvolveOptions) => Tensor>(
  { name: "convolve", operands: ["a", "v"], options: ["mode", "method"] },
  (signal: Operand, kernel: Operand, { mode = "full", method = "auto" }: ConvolveOptions) => {
    const dtype = commonDType(
      "convolve",
      [signal, kernel].map((x) =>
        x instanceof Tensor ? { expr: constant(0, x.dtype), weak: false } : weakScalar(x, "an operand of convolve"),
      ),
    );
    const [a, v] = [vectorOf(signal, "signal", dtype), vectorOf(kernel, "kernel", dtype)];
    const [[n], [m]] = [a.sizes, v.sizes];
    const span = spanOf(mode, n, m);
    if (!["auto", "direct", "fft"].includes(method)) {
      fail(`the method of convolve must be "auto", "direct" or "fft", but it is ${describe(method)}`);
    }
    if (method === "fft" && !isInexact(dtype)) fail(`convolve cannot use the method "fft" on ${dtype}: it would round`);

    const shareOut = (result: TracedTensor) => [withSplit(result, a.split ?? v.split)];
    const byTransforms = () => shareOut(overlapSave(a, v, span, dtype));
    // The shorter operand is the one to fold over.
    const directly = () =>
      choose(
        op.less(n, m),
        () => shareOut(slide(v, a, span, dtype)),
        () => shareOut(slide(a, v, span, dtype)),
      );
    if (method !== "auto" || !isInexact(dtype)) return (method === "fft" ? byTransforms() : directly())[0];
    return choose(suitsTransforms(a, v), byTransforms, directly)[0];
  },
);
