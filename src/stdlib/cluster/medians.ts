import { type Expr, ZERO, cast, compute, identityOf, scatter, traced } from "../../compiler/trace/index.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { mediansOf } from "../order/selection.js";

/** The median of each column in each cluster, as a `[k, d]` matrix. Every label must be below `k`. */
export function clusterMedians(points: Tensor, labels: Tensor, counts: Tensor): Tensor {
  const [x, clusters, sizes] = [points, labels, counts].map((given) => traced(given));
  const shape = [sizes.sizes[0], x.sizes[1]];
  const groupOf = ([row, column]: readonly Expr[]): Expr[] => [cast(clusters.element([row]), "index"), column];
  return mediansOf({
    dtype: x.dtype,
    shape,
    longest: x.sizes[0],
    sizeOf: ([cluster]) => sizes.element([cluster]),
    fold(combiner, term) {
      const termAt = (at: readonly Expr[]): Expr => term(x.element(at), groupOf(at));
      const { type } = termAt([ZERO, ZERO]);
      const nothing = compute(shape, () => identityOf(combiner, type));
      return scatter(combiner, nothing, x.sizes, (at) => ({ subscripts: groupOf(at), term: termAt(at) }));
    },
  });
}
