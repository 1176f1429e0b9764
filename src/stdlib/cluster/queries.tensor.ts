/** What a model answers once it has centres. */
import type { Tensor } from "../../runtime/tensors/types.js";
import { arange } from "../creation.js";
import { argmin, min, sum, take } from "../functions.js";
import { partitionBy, update } from "./lloyd.tensor.js";
import type { Centers, Labels, Method, Points } from "./methods.tensor.js";
import { checkFinite } from "./screening.js";

export function distancesTo(points: Points, centers: Centers, { metric }: Method): Tensor {
  checkFinite(points, "the data");
  return metric(points, centers);
}

export function labelsAndInertia(points: Points, centers: Centers, method: Method) {
  const distances = distancesTo(points, centers, method);
  return { labels: argmin(distances, { axis: 1 }), inertia: sum(min(distances, { axis: 1 })) };
}

export function centersOf(points: Points, labels: Labels, centers: Centers, method: Method): Tensor {
  checkFinite(points, "the data");
  // A negative label counts from the end, as any index does.
  const k = centers.shape[0];
  return update(points, partitionBy(points, take(arange(k, { dtype: "int64" }), labels), centers, method), method);
}
