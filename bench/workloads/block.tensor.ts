import { type Tensor, arange, grad, matmul, mean, nn, reshape, sqrt, transpose, variance, where } from "tensorc";

export { prepare } from "./plain/block.js";

type Weights = Record<string, Tensor>;

const HEAD_SIZE = 64;

/** From `[batch, length, 3 * width]` to `[batch, length, width]`. */
export function causalAttention(qkv: Tensor) {
  const [batch, length] = qkv.shape;
  const heads = transpose(reshape(qkv, [batch, length, 3, -1, HEAD_SIZE]), [2, 0, 3, 1, 4]);
  const [q, k, v] = [heads[0], heads[1], heads[2]];
  const position = arange(length);
  const scores = where(position[":, None"] >= position, matmul(q, k.mT) / Math.sqrt(HEAD_SIZE), -Infinity);
  return reshape(transpose(matmul(nn.softmax(scores), v), [0, 2, 1, 3]), [batch, length, -1]);
}

export function block(x: Tensor, w: Weights) {
  const dense = (name: string, x: Tensor) => matmul(x, w[`${name}.weight`]) + w[`${name}.bias`];
  const norm = (name: string, x: Tensor) => {
    const byRow = { axis: -1, keepdims: true };
    return ((x - mean(x, byRow)) / sqrt(variance(x, byRow) + 1e-5)) * w[`${name}.weight`] + w[`${name}.bias`];
  };
  x += dense("out", causalAttention(dense("qkv", norm("attentionNorm", x))));
  return x + dense("down", nn.gelu(dense("up", norm("mlpNorm", x))));
}

export function blockGradient(x: Tensor, w: Weights) {
  return grad(({ x, ...w }: Weights) => mean(block(x, w) ** 2))({ x, ...w });
}
