import { type Tensor, cluster } from "tensorc";

export async function clusterMeans(points: Tensor, init: Tensor, maxIter: number) {
  const model = await new cluster.KMeans({ init, maxIter, tol: 0 }).fit(points);
  return { centers: model.clusterCenters, labels: model.labels };
}
