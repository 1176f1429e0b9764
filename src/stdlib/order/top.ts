/** The places of the least few keys along an axis, without sorting it. */
import {
  type Expr,
  type TracedTensor,
  cast,
  compute,
  identityOf,
  op,
  reduce,
  toExpr,
  traced,
} from "../../compiler/trace/index.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";

export function placesAlong(x: Tensor, axis: number): TracedTensor {
  const { sizes, split } = traced(x);
  return compute(sizes, (at) => cast(at[axis], "int64"), split);
}

/** The places of the `k` least keys, least first. Each key counts those that beat it, so it suits a short axis. */
function leastByCounting(keys: TracedTensor, places: TracedTensor, axis: number, k: Expr): TracedTensor {
  const length = keys.sizes[axis];
  const beaten = reduce("sum", keys.sizes, [length], (at, [other]) => {
    const [own, rival] = [at, at.with(axis, other)];
    const winsTie = op.and(
      op.equal(keys.element(rival), keys.element(own)),
      op.less(places.element(rival), places.element(own)),
    );
    return cast(op.or(op.less(keys.element(rival), keys.element(own)), winsTie), "int32");
  });
  return reduce("max", keys.sizes.with(axis, k), [length], (at, [other]) => {
    const rival = at.with(axis, other);
    return op.select(op.equal(beaten.element(rival), cast(at[axis], "int32")), places.element(rival), 0);
  });
}

/**
 * One pass finds the least key of each block. The `k` least keys lie in the `k` blocks that do best, so only those are
 * read again. `k` is at least 1, and the axis is shorter than 2³¹.
 */
export function leastByBlocks(given: Tensor, axis: number, count: number): Tensor {
  const [all, k] = [traced(given), toExpr(count)];
  const { sizes } = all;
  const length = sizes[axis];
  // Then there are as many blocks as candidates, and at least `k` of either.
  const width = op.maximum(cast(op.sqrt(cast(op.floordiv(length, k), "float64")), "index"), 1);
  const [blocks, candidates] = [op.ceildiv(length, width), op.mul(k, width)].map((size) => sizes.with(axis, size));
  const paddedKeyAt = (at: readonly Expr[], place: Expr): Expr => {
    const key = all.element(at.with(axis, place));
    return op.when(op.less(place, length), key, identityOf("min", key.type));
  };
  const minima = reduce("min", blocks, [width], (at, [i]) => paddedKeyAt(at, op.add(op.mul(at[axis], width), i)));
  const numbers = compute(blocks, (at) => cast(at[axis], "uint32"));
  const best = leastByCounting(minima, numbers, axis, k);
  const places = compute(candidates, (at) => {
    const block = best.element(at.with(axis, op.floordiv(at[axis], width)));
    return op.add(op.mul(block, cast(width, "uint32")), cast(op.remainder(at[axis], width), "uint32"));
  });
  const keys = compute(candidates, (at) => paddedKeyAt(at, cast(places.element(at), "index")));
  const found = leastByCounting(keys, places, axis, k);
  return compute(found.sizes, (at) => cast(found.element(at), "int64"));
}
