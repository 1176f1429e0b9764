// The layers that gpt2.tensor.ts and embed.tensor.ts share.
import { type Int, type Tensor, matmul, mean, nn, reshape, sqrt, transpose, variance, where } from "tensorc";

export interface Affine {
  weight: Tensor;
  bias: Tensor;
}

export function layerNorm(x: Tensor, { weight, bias }: Affine, epsilon: number) {
  const byRow = { axis: -1, keepdims: true };
  return ((x - mean(x, byRow)) / sqrt(variance(x, byRow) + epsilon)) * weight + bias;
}

/** From `[batch, length, width]` to `[batch, heads, length, width / heads]`. */
export function splitHeads(x: Tensor, heads: Int) {
  const [batch, length] = x.shape;
  return transpose(reshape(x, [batch, length, heads, -1]), [0, 2, 1, 3]);
}

export function joinHeads(x: Tensor) {
  const [batch, , length] = x.shape;
  return reshape(transpose(x, [0, 2, 1, 3]), [batch, length, -1]);
}

/** Each query takes a mean of the values that it may see, weighted by how well their keys match it. */
export function attention(queries: Tensor, keys: Tensor, values: Tensor, isVisible: Tensor) {
  const scores = matmul(queries, keys.mT) / Math.sqrt(queries.shape[3]);
  return matmul(nn.softmax(where(isVisible, scores, -Infinity)), values);
}
