/** Slices, and subscripts that come from data. */
import { libraryFunction } from "../compiler/compiled.js";
import {
  type Expr,
  ONE,
  ZERO,
  asTensor,
  axesOver,
  axisArgument,
  broadcastElement,
  cast,
  castTo,
  check,
  commonDType,
  compute,
  fail,
  indicesOf,
  int,
  lookup,
  message,
  op,
  productOf,
  reshaped,
  scatter,
  substitution,
  traced,
  weakScalar,
  wholeNumber,
} from "../compiler/trace/index.js";
import { Tensor } from "../runtime/tensors/tensor.js";
import { stretch } from "./creation.js";
import type { Operand } from "./elementwise.js";
import type { AxisOptions } from "./shape.js";

/** An index, null for a whole axis, or a range. Negative numbers count from the end, and null leaves an end open. */
export type SliceSpec = number | null | readonly [start: number | null, stop?: number | null, step?: number | null];

/** What a spec takes of one axis. An index has no `length`, and drops the axis. */
interface Selection {
  readonly first: Expr;
  readonly step: Expr;
  readonly length?: Expr;
}

function selectionOf(spec: SliceSpec | undefined, size: Expr, axis: number): Selection {
  if (spec === null || spec === undefined) return { first: ZERO, step: ONE, length: size };
  if (!Array.isArray(spec)) {
    const index = wholeNumber(spec, "an index of slice");
    const isInRange = op.and(op.lessEqual(op.neg(size), index), op.less(index, size));
    check(isInRange, message`index ${index} is out of range for axis ${axis}, of size ${size}`);
    return { first: op.wrapIndex(index, size), step: ZERO };
  }
  if (spec.length > 3) fail(`a range of slice is [start, stop, step], but this has ${spec.length} parts`);
  const [start, stop, step = ONE] = spec.map((part: unknown) =>
    part === null || part === undefined ? undefined : wholeNumber(part, "a bound of slice"),
  );
  check(op.notEqual(step, 0), message`the step of slice cannot be 0`);
  const [from, to] = [start, stop].map((bound) => bound && op.wrapIndex(bound, size));
  // A bound is clamped only on the side where that matters. On the other, the range is empty anyway.
  const up = { first: from ? op.maximum(from, 0) : ZERO, end: to ? op.minimum(to, size) : size };
  const down = {
    first: from ? op.minimum(from, op.sub(size, 1)) : op.sub(size, 1),
    end: to ? op.maximum(to, -1) : int(-1),
  };
  const rises = op.less(0, step);
  const span = op.maximum(op.select(rises, op.sub(up.end, up.first), op.sub(down.first, down.end)), 0);
  const stride = op.select(rises, step, op.neg(step));
  return { first: op.select(rises, up.first, down.first), step, length: op.maximum(op.ceildiv(span, stride), 0) };
}

/** A part of a tensor, with one spec for each of the first axes. @example slice(arange(6), [1, null, 2]) // [1, 3, 5] */
export const slice = libraryFunction<(x: Tensor, ...specs: SliceSpec[]) => Tensor>(
  {
    name: "slice",
    operands: ["x", "...specs"],
    isConstant: (value, path) => Math.abs(value) === 1 && /\]\[2\]$/.test(path),
  },
  (operand: Tensor, specs: readonly SliceSpec[]) => {
    const x = traced(operand, "the operand of slice");
    if (specs.length > x.ndim) fail(`slice was given ${specs.length} specs for a tensor with ${x.ndim} axes`);
    const selections = x.sizes.map((size, axis) => selectionOf(specs[axis], size, axis));
    const kept = selections.filter(({ length }) => length);
    return compute(
      kept.flatMap(({ length }) => length ?? []),
      (at) =>
        x.element(
          selections.map((selection) =>
            op.add(selection.first, op.mul(at[kept.indexOf(selection)] ?? ZERO, selection.step)),
          ),
        ),
    );
  },
);

/**
 * The elements at `indices` along an axis, or of the flattened tensor if there is none. Negative ones count from the end.
 * @example take(tensor([10, 20, 30]), tensor([2n, 0n])) // [30, 10]
 */
export const take = libraryFunction<(x: Tensor, indices: Tensor | number, options?: AxisOptions) => Tensor>(
  { name: "take", operands: ["x", "indices"], options: ["axis"] },
  (operand: Tensor, indices: Tensor | number, options: AxisOptions) => {
    const given = traced(operand, "the operand of take");
    const x = options.axis === undefined && given.ndim !== 1 ? reshaped(given, [productOf(given.sizes)]) : given;
    const axis = axisArgument(options.axis ?? 0, x.ndim);
    if (!(indices instanceof Tensor)) return slice(x, ...new Array<null>(axis).fill(null), indices);
    const ids = traced(indices);
    const axes = axesOver(x.sizes.toSpliced(axis, 1, ...ids.sizes));
    const { subscript, valid } = lookup(ids.element(indicesOf(axes).slice(axis, axis + ids.ndim)), axes, x.sizes[axis]);
    return compute(axes, (at) => op.when(valid, x.element(at.toSpliced(axis, ids.ndim, subscript)), 0));
  },
);

/**
 * `target`, with each of `rows` added to the row that its index names. The rows broadcast, and indices may repeat.
 * @example scatterAdd(zeros([3]), tensor([0n, 2n, 0n]), 1) // [2, 0, 1]
 */
export const scatterAdd = libraryFunction<(target: Tensor, indices: Tensor, rows: Operand) => Tensor>(
  { name: "scatterAdd", operands: ["target", "indices", "rows"] },
  (given: Tensor, indices: Tensor, added: Operand) => {
    const [start, ids] = [traced(given, "the target of scatterAdd"), traced(indices, "the indices of scatterAdd")];
    if (start.ndim === 0) fail("the target of scatterAdd needs at least one axis");
    const strong = ({ dtype }: Tensor): { expr: Expr; weak: false } => ({ expr: cast(ZERO, dtype), weak: false });
    const dtype = commonDType("scatterAdd", [
      strong(start),
      added instanceof Tensor ? strong(added) : weakScalar(added),
    ]);
    const [target, rows] = [castTo(start, dtype), asTensor(added, "scatterAdd", dtype)];
    const shape = [...ids.sizes, ...target.sizes.slice(1)];
    stretch("scatterAdd", rows, shape);
    const idAxes = axesOver(ids.sizes);
    const { subscript, valid } = lookup(ids.element(indicesOf(idAxes)), idAxes, target.sizes[0]);
    return scatter("sum", target, shape, (at) => {
      const place = substitution(idAxes.map(({ index }, axis) => [index, at[axis]]));
      return {
        subscripts: [place(subscript), ...at.slice(ids.ndim)],
        guard: place(valid),
        term: cast(broadcastElement(rows, at, shape), dtype),
      };
    });
  },
);
