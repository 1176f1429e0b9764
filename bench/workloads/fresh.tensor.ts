// Programs of the kinds in block, gram and tied-loss, written after the compiler had been tuned for those.
import {
  type Tensor,
  abs,
  arange,
  argmax,
  exp,
  grad,
  log,
  matmul,
  max,
  mean,
  nn,
  reshape,
  sqrt,
  sum,
  tanh,
  where,
} from "tensorc";

const byRow = { axis: -1, keepdims: true };
const unit = (x: Tensor) => x / sqrt(sum(x * x, byRow));
const logSumExp = (x: Tensor, axis: number) => {
  const top = max(x, { axis, keepdims: true });
  return log(sum(exp(x - top), { axis, keepdims: true })) + top;
};

export function gatedPerceptron(x: Tensor, gain: Tensor, gate: Tensor, up: Tensor, down: Tensor) {
  const normed = (x / sqrt(mean(x * x, byRow) + 1e-6)) * gain;
  const opening = matmul(normed, gate);
  return x + matmul(opening * nn.sigmoid(opening) * matmul(normed, up), down);
}

export function windowedAttention(q: Tensor, k: Tensor, v: Tensor) {
  const position = arange(q.shape[1]);
  const isNear = abs(position[":, None"] - position) <= 64;
  return matmul(nn.softmax(where(isNear, matmul(q, k.mT) / Math.sqrt(q.shape[2]), -Infinity)), v);
}

export function mixer(x: Tensor, tokensUp: Tensor, tokensDown: Tensor, up: Tensor, down: Tensor) {
  x += matmul(nn.relu(matmul(x.mT, tokensUp)), tokensDown).mT;
  return x + matmul(nn.relu(matmul(x, up)), down);
}

export function lowRankAdapter(x: Tensor, weight: Tensor, a: Tensor, b: Tensor) {
  return matmul(x, weight.T) + 0.5 * matmul(matmul(x, a.T), b.T);
}

export function bestMatch(queries: Tensor, documents: Tensor) {
  return argmax(matmul(unit(queries), unit(documents).T), { axis: 1 });
}

export function kernelRegression(x: Tensor, centers: Tensor, weights: Tensor) {
  const squared = sum(x * x, byRow) - 2 * matmul(x, centers.T) + sum(centers * centers, { axis: 1 });
  return matmul(exp(-squared / x.shape[1]), weights);
}

export function styleMatrices(features: Tensor) {
  const flat = reshape(features, [features.shape[0], features.shape[1], -1]);
  return matmul(flat, flat.mT) / flat.shape[2];
}

export function factorizationStep(v: Tensor, w: Tensor, h: Tensor) {
  const next = (h * matmul(w.T, v)) / matmul(matmul(w.T, w), h);
  return (w * matmul(v, next.T)) / matmul(w, matmul(next, next.T));
}

export function contrastiveGradient(images: Tensor, texts: Tensor) {
  const loss = ({ images, texts }: Record<string, Tensor>) => {
    const [a, b] = [unit(images), unit(texts)];
    const logits = 10 * matmul(a, b.T);
    return mean(logSumExp(logits, 0)) + mean(logSumExp(logits, 1)) - 20 * mean(sum(a * b, byRow));
  };
  return grad(loss)({ images, texts });
}

export function autoencoderGradient(encoder: Tensor, decoder: Tensor, x: Tensor) {
  const loss = ({ encoder, decoder }: Record<string, Tensor>) =>
    mean((matmul(tanh(matmul(x, encoder)), decoder) - x) ** 2);
  return grad(loss)({ encoder, decoder });
}
