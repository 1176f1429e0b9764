import { type Tensor, cluster } from "tensorc";

export async function clusterMedoids(points: Tensor, init: Tensor, maxIter: number) {
  const model = await new cluster.KMedoids({ init, maxIter, tol: 0 }).fit(points);
  return { centers: model.clusterCenters, labels: model.labels };
}
