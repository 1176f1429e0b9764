import { type Tensor, cluster } from "tensorc";

export async function clusterStart(points: Tensor, nClusters: number) {
  const model = await new cluster.KMeans({ nClusters, init: "k-means++", maxIter: 0, randomState: 0 }).fit(points);
  return { centers: model.clusterCenters };
}
