/** What an index or a range takes of one axis. */
import {
  type Expr,
  ONE,
  ZERO,
  check,
  checkIfReached,
  constantOf,
  currentTrace,
  int,
  message,
  op,
  resolved,
  wholeNumber,
} from "../trace/index.js";
import type { Range, Whole } from "./subscript.js";

/** The elements at `first + step * i`, for each `i` below `length`. */
export interface Progression {
  readonly first: Expr;
  readonly step: Expr;
  readonly length: Expr;
}

export function checkedIndex(given: Whole, size: Expr, axis: number): Expr {
  const index = wholeNumber(given, "an index");
  if (currentTrace().isTrusted) return index;
  const isInRange = op.and(op.lessEqual(op.neg(size), index), op.less(index, size));
  checkIfReached(isInRange, message`index ${index} is out of range for axis ${axis}, of size ${size}`);
  return op.wrapIndex(index, size);
}

export function progressionOf(range: Range, size: Expr): Progression {
  const [start, stop, step = ONE] = range.map((part) =>
    part === null ? undefined : wholeNumber(part, "a bound of a range"),
  );
  if (!start && !stop && step === ONE) return { first: ZERO, step, length: size };
  check(op.notEqual(step, 0), message`the step of a range cannot be 0`);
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
  const length = op.maximum(op.ceildiv(span, stride), 0);
  return {
    first: op.select(rises, up.first, down.first),
    step,
    // The bound says nothing new, but it lets broadcasting see that the axis is one long.
    length: takesOneAtMost(start, stop, step, size) ? op.minimum(length, 1) : length,
  };
}

/** Whether the ends are plainly at most a step apart. Clamping, and counting from the end, only bring them closer. */
function takesOneAtMost(start: Expr | undefined, stop: Expr | undefined, step: Expr, size: Expr): boolean {
  const stride = constantOf(step);
  if (stride === undefined) return false;
  // An open end may be counted from either end of the axis.
  const starts = start ? [start] : stride > 0 ? [ZERO, op.neg(size)] : [op.sub(size, 1), int(-1)];
  const stops = stop ? [stop] : stride > 0 ? [size, ZERO] : [int(-1), op.sub(-1, size)];
  return starts.some((first) =>
    stops.some((end) => {
      const steps = (constantOf(resolved(op.sub(end, first))) ?? NaN) / stride;
      return steps > 0 && steps <= 1;
    }),
  );
}
