import { type Tensor, cluster } from "tensorc";

export async function clusterMedians(points: Tensor, init: Tensor, maxIter: number) {
  const model = await new cluster.KMedians({ init, maxIter, tol: 0 }).fit(points);
  return { centers: model.clusterCenters, labels: model.labels };
}
