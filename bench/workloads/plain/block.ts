import type { Tensor } from "tensorc";

const LAYERS = ["attentionNorm", "qkv", "out", "mlpNorm", "up", "down"];
const WEIGHTS = LAYERS.flatMap((layer) => [`${layer}.weight`, `${layer}.bias`]);

export function prepare(x: Tensor, ...weights: Tensor[]) {
  return [x, Object.fromEntries(WEIGHTS.map((name, at) => [name, weights[at]]))];
}
