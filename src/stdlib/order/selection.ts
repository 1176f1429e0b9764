/**
 * Medians by selection. The middle key is found two bits at a time, by counting the elements below three trial keys.
 * So no element moves, and on a split axis each pass sends only the counts.
 */
import {
  type Expr,
  type PlainCombiner,
  TracedTensor,
  cast,
  check,
  compute,
  constant,
  emitLoop,
  message,
  op,
  openLoop,
  within,
} from "../../compiler/trace/index.js";
import { type DType, bitsOf, integerRange, isWideInteger } from "../../ir/dtype.js";
import { inexactOf } from "../../runtime/tensors/default-float.js";
import { elementOf, keyOf, keyTypeOf } from "./keys.js";

/** Elements in groups, such as the lanes of an axis or the clusters of a column. */
export interface Groups {
  readonly dtype: DType;
  /** The shape of a tensor with one element for each group. */
  readonly shape: readonly Expr[];
  /** No group has more elements than this. */
  readonly longest: Expr;
  sizeOf(group: readonly Expr[]): Expr;
  fold(combiner: PlainCombiner, term: (element: Expr, group: readonly Expr[]) => Expr): TracedTensor;
}

const BITS_PER_PASS = 2;
const MOST_ELEMENTS = 2 ** 32 - 1;

const countWhere = (groups: Groups, holds: (key: Expr, group: readonly Expr[]) => Expr): TracedTensor =>
  groups.fold("sum", (element, group) => cast(holds(keyOf(element), group), "uint32"));

/** In each group, the key that has `place` keys before it once they are sorted: the greatest with no more below it. */
function selectKeys(groups: Groups, place: (group: readonly Expr[]) => Expr): TracedTensor {
  const type = keyTypeOf(groups.dtype);
  const least = compute(groups.shape, () => constant(integerRange(type)[0], type));
  const loop = openLoop([least.value, constant(2n ** BigInt(bitsOf(type) - BITS_PER_PASS), type)], ["found", "step"]);
  const [found, step] = [new TracedTensor(loop.state[0] as typeof least.value), loop.state[1] as Expr];
  const next = within(loop.scope, () => {
    const counts = Array.from({ length: 2 ** BITS_PER_PASS - 1 }, (_, trial) =>
      countWhere(groups, (key, group) => op.less(key, op.add(found.element(group), op.mul(step, trial + 1)))),
    );
    return compute(groups.shape, (group) =>
      counts.reduce(
        (key, below) => op.add(key, op.select(op.lessEqual(below.element(group), place(group)), step, 0)),
        found.element(group),
      ),
    );
  });
  const [keys] = emitLoop(loop, op.less(0, step), [next.value, op.shr(step, BITS_PER_PASS)]);
  return new TracedTensor(keys as typeof least.value);
}

/** Both are halved first, so that the sum cannot overflow. Integers are added before they are rounded. */
function midpoint(a: Expr, b: Expr, dtype: DType): Expr {
  if (!isWideInteger(a.type)) return op.add(op.mul(cast(a, dtype), 0.5), op.mul(cast(b, dtype), 0.5));
  const [halves, rests] = [op.shr, op.and].map((part) => cast(op.add(part(a, 1), part(b, 1)), dtype));
  return op.add(halves, op.mul(rests, 0.5));
}

/** The median of each group. That of a group that is empty or has a NaN is undefined. */
export function mediansOf(groups: Groups): TracedTensor {
  check(
    op.lessEqual(groups.longest, MOST_ELEMENTS),
    message`a median can be of at most ${MOST_ELEMENTS} elements, but this is of ${groups.longest}`,
  );
  const size = (group: readonly Expr[]): Expr => cast(groups.sizeOf(group), "uint32");
  const lower = selectKeys(groups, (group) => op.shr(op.sub(size(group), 1), 1));
  const upToLower = countWhere(groups, (key, group) => op.lessEqual(key, lower.element(group)));
  const greatest = constant(integerRange(lower.dtype)[1], lower.dtype);
  const successor = groups.fold("min", (element, group) =>
    op.select(op.less(lower.element(group), keyOf(element)), keyOf(element), greatest),
  );
  return compute(groups.shape, (group) => {
    const [a, b] = [lower, successor].map((keys) => elementOf(keys.element(group), groups.dtype));
    const isBothMiddles = op.less(op.shr(size(group), 1), upToLower.element(group));
    return op.select(isBothMiddles, cast(a, inexactOf(groups.dtype)), midpoint(a, b, inexactOf(groups.dtype)));
  });
}
