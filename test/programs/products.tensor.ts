import { type Tensor, arange, grad, matmul, maximum, nn, sum, where } from "tensorc";

type Batch = Tensor<"float32", ["b", "h", "n", "d"]>;

export function attention(q: Batch, k: Batch, v: Batch) {
  const position = arange(q.shape[2]);
  return matmul(nn.softmax(where(position[":, None"] >= position, matmul(q, k.mT), -Infinity)), v);
}

export function attentionGradient(q: Batch, k: Batch, v: Batch) {
  return grad(([q, k, v]: Tensor[]) => sum(attention(q, k, v) ** 2))([q, k, v]);
}

export function layers(x: Tensor, weights: Tensor[]) {
  for (const weight of weights) x = maximum(matmul(x, weight), -3) % 5;
  return x;
}
