/** Functions that move elements along their axes. Every subscript is affine, so ranks exchange only ranges. */
import { libraryFunction } from "../compiler/compiled.js";
import {
  type Expr,
  type TracedTensor,
  asTensor,
  axesArgument,
  axisArgument,
  check,
  compute,
  convert,
  fail,
  message,
  op,
  productOf,
  reshaped,
  totalSize,
  traced,
  weakScalar,
  wholeNumber,
  withSplit,
} from "../compiler/trace/index.js";
import { describe } from "../runtime/arrays/format.js";
import type { Tensor } from "../runtime/tensors/tensor.js";
import type { Operand } from "./elementwise.js";
import type { AxesOptions } from "./shape.js";

/** Reverses some axes, by default all. @example flip(tensor([[1, 2], [3, 4]]), { axis: 1 }) // [[2, 1], [4, 3]] */
export const flip = libraryFunction<(x: Operand, options?: AxesOptions) => Tensor>(
  { name: "flip", operands: ["x"], options: ["axis"] },
  (operand: Operand, options: AxesOptions) => {
    const x = asTensor(operand, "flip");
    const flipped = axesArgument(options.axis, x.ndim);
    const mirror = (index: Expr, axis: number): Expr => op.sub(op.sub(x.sizes[axis], 1), index);
    return compute(x.sizes, (at) =>
      x.element(at.map((index, axis) => (flipped.includes(axis) ? mirror(index, axis) : index))),
    );
  },
);

function rolled(x: TracedTensor, shift: Expr, axis: number): TracedTensor {
  const size = x.sizes[axis];
  const ahead = op.remainder(shift, op.maximum(size, 1));
  return compute(x.sizes, (at) => {
    const source = op.sub(at[axis], ahead);
    const [wrapped, moved] = [op.add(source, size), source].map((index) => x.element(at.with(axis, index)));
    return op.when(op.less(at[axis], ahead), wrapped, moved);
  });
}

/**
 * Moves elements forward along axes, and brings those that fall off the end round to the front. Without an axis, it
 * rolls the flattened tensor.
 * @example roll(tensor([1, 2, 3, 4]), 1) // [4, 1, 2, 3]
 */
export const roll = libraryFunction<(x: Tensor, shift: number | readonly number[], options?: AxesOptions) => Tensor>(
  { name: "roll", operands: ["x", "shift"], options: ["axis"] },
  (operand: Tensor, shift: number | readonly number[], { axis }: AxesOptions) => {
    const x = traced(operand, "the operand of roll");
    const isFlat = (axis ?? null) === null && x.ndim !== 1;
    const source = isFlat ? reshaped(x, [productOf(x.sizes)]) : x;
    const shifts = [shift].flat().map((each) => wholeNumber(each, "the shift of roll"));
    const axes = [axis ?? 0].flat().map((each) => axisArgument(each, source.ndim));
    if (shifts.length !== axes.length && shifts.length !== 1 && axes.length !== 1) {
      fail(`roll needs a shift for each axis, but was given ${shifts.length} for ${axes.length}`);
    }
    const moves = shifts.length === 1 ? axes.map(() => shifts[0]) : shifts;
    const result = moves.reduce((sofar, move, at) => rolled(sofar, move, axes[at] ?? axes[0]), source);
    return isFlat ? withSplit(reshaped(result, x.sizes), x.split) : result;
  },
);

type Margins = readonly [before: number, after: number];

/** A pair for each axis, or one pair or one number for all. */
export type PadWidths = number | Margins | readonly Margins[];

function marginsOf(widths: unknown, rank: number): Expr[][] {
  const given: readonly unknown[] = Array.isArray(widths) ? widths : [widths, widths];
  const pairs = given.length === 0 || given.some(Array.isArray) ? given : [given];
  if (pairs.length !== rank && pairs.length !== 1) {
    fail(`pad needs a pair of widths for each of the ${rank} axes, but was given ${pairs.length}`);
  }
  return Array.from({ length: rank }, (_, axis) => {
    const pair = pairs[pairs.length === 1 ? 0 : axis];
    if (!Array.isArray(pair) || pair.length !== 2) fail(`pad takes [before, after], but was given ${describe(pair)}`);
    return pair.map((each) => {
      const width = wholeNumber(each, "a width of pad");
      check(op.lessEqual(0, width), message`a width of pad cannot be negative, but it is ${width}`);
      return width;
    });
  });
}

interface PadOptions {
  /** What fills the margins. By default, 0. */
  readonly value?: number | bigint | boolean;
}

/** Adds margins before and after each axis. @example pad(tensor([1, 2]), [[1, 2]]) // [0, 1, 2, 0, 0] */
export const pad = libraryFunction<(x: Tensor, widths: PadWidths, options?: PadOptions) => Tensor>(
  {
    name: "pad",
    operands: ["x", "widths"],
    options: ["value"],
    runTimeOptions: ["value"],
    isConstant: (value) => value === 0,
  },
  (operand: Tensor, widths: PadWidths, options: PadOptions) => {
    const x = traced(operand, "the operand of pad");
    const margins = marginsOf(widths, x.ndim);
    const filling = convert(weakScalar(options.value ?? 0, "the value of pad"), x.dtype);
    const shape = margins.map(([before, after], axis) => totalSize([before, x.sizes[axis], after]));
    return compute(shape, (at) => {
      const source = at.map((index, axis) => op.sub(index, margins[axis][0]));
      const padded = [...source.keys()].filter((axis) => shape[axis] !== x.sizes[axis]);
      return op.when(
        op.allOf(padded.map((axis) => op.within(source[axis], x.sizes[axis]))),
        x.element(source),
        filling,
      );
    });
  },
);
