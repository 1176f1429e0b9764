// Lloyd's algorithm. It names no threads, ranks or devices: the compiler works those out.
import {
  type Int,
  type Replicated,
  type Split,
  type Tensor,
  any,
  ein,
  expandDims,
  notEqual,
  scatterAdd,
  sum,
  where,
  zeros,
  zerosLike,
} from "tensorc";

type Points = Tensor<"float32", ["n", "d"], Split<0>>;
type Centers = Tensor<"float32", ["k", "d"], Replicated>;

/** Gives each point to its nearest centre, and finds where that would move the centres. */
function assign(points: Points, centers: Centers) {
  const distance = ein`[i,j] = sum(f) (${points}[i,f] - ${centers}[j,f]) ** 2`;
  const labels = ein`[i] = argmin(j) ${distance}[i,j]`;
  const inertia = sum(ein`[i] = min(j) ${distance}[i,j]`);
  const counts = expandDims(scatterAdd(zeros([centers.shape[0]], { dtype: "int32" }), labels, 1), { axis: 1 });
  const totals = scatterAdd(zerosLike(centers), labels, points);
  return { labels, inertia, means: where(counts > 0, totals / counts, centers) };
}

export function kmeans(points: Points, start: Centers, maxSteps: Int) {
  let centers = start;
  let { labels, inertia, means } = assign(points, centers);
  let steps = zeros([], { dtype: "int32" });
  for (let step = 0; step < maxSteps; step++) {
    const previous = labels;
    centers = means;
    ({ labels, inertia, means } = assign(points, centers));
    steps += 1;
    if (!any(notEqual(labels, previous))) break;
  }
  return { centers, labels, inertia, steps };
}
