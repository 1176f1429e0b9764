/** `cluster`: k-means, k-medians and k-medoids. */
import { TensorcError } from "../../ir/error.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { sqrt } from "../maths.js";
import { KCluster } from "./k-cluster.js";
import { kMeans, kMedians, kMedoids } from "./methods.tensor.js";
import type { ClusterOptions } from "./options.js";

export type { ClusterOptions, FitOptions, Iteration } from "./options.js";
export { KCluster };

/**
 * Moves each centre to the mean of its points. The inertia is the sum of squared Euclidean distances.
 * @example
 * const model = await new cluster.KMeans({ init: tensor([[0], [9]]) }).fit(tensor([[0], [0], [3], [9]]));
 * model.clusterCenters; // [[1], [9]]
 */
export class KMeans extends KCluster {
  constructor(options: ClusterOptions = {}) {
    super(options, { kind: "KMeans", method: kMeans });
  }

  /** The Euclidean distance, not squared, from each row to each centre. */
  override transform(x: Tensor): Tensor {
    return sqrt(super.transform(x));
  }
}

/**
 * Moves each centre to the median of its points in each coordinate. The inertia is the sum of Manhattan distances.
 * @example
 * const model = await new cluster.KMedians({ init: tensor([[0], [9]]) }).fit(tensor([[0], [0], [3], [9]]));
 * model.clusterCenters; // [[0], [9]]
 */
export class KMedians extends KCluster {
  constructor(options: ClusterOptions = {}) {
    super(options, { kind: "KMedians", method: kMedians });
  }
}

/**
 * Like `KMedians`, but each centre moves on to the data point that is nearest to that median.
 * @example
 * const model = await new cluster.KMedoids({ nClusters: 1 }).fit(tensor([[0, 1], [1, 5], [4, 2]]));
 * model.clusterCenters; // [[0, 1]]
 */
export class KMedoids extends KCluster {
  constructor(options: ClusterOptions = {}) {
    super(options, { kind: "KMedoids", method: kMedoids });
    if (options.init === "batchparallel") throw new TensorcError('init "batchparallel" does not work for KMedoids');
  }
}
