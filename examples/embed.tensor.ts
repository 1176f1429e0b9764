// Sentence embeddings: BERT's encoder, and then the mean over each sentence's tokens.
import { type Static, type Tensor, arange, matmul, nn, sqrt, sum, where } from "tensorc";
import { type Affine, attention, joinHeads, layerNorm, splitHeads } from "./transformer.tensor.js";

export interface Bert {
  words: Tensor<"float32", ["vocabulary", "width"]>;
  positions: Tensor<"float32", ["context", "width"]>;
  segments: Tensor<"float32", ["segments", "width"]>;
  norm: Affine;
  blocks: Block[];
  heads: Static<number>;
  epsilon: Static<number>;
}

export interface Block {
  query: Affine;
  key: Affine;
  value: Affine;
  out: Affine;
  attentionNorm: Affine;
  up: Affine;
  down: Affine;
  mlpNorm: Affine;
}

/** PyTorch stores a weight with a row for each output. */
const dense = (x: Tensor, { weight, bias }: Affine) => matmul(x, weight.T) + bias;

function selfAttention(x: Tensor, block: Block, isToken: Tensor, heads: number) {
  const [queries, keys, values] = [block.query, block.key, block.value].map((w) => splitHeads(dense(x, w), heads));
  return dense(joinHeads(attention(queries, keys, values, isToken[":, None, None, :"])), block.out);
}

/** A vector of length 1 for each row of `tokens`. What lies past a row's own length is padding. */
export function embed(model: Bert, tokens: Tensor<"int32", ["batch", "length"]>, lengths: Tensor<"int32", ["batch"]>) {
  const { words, positions, segments, heads, epsilon } = model;
  const position = arange(tokens.shape[1]);
  const isToken = position < lengths[":, None"];

  let x = layerNorm(words[tokens] + segments[0] + positions[position], model.norm, epsilon);
  for (const block of model.blocks) {
    x = layerNorm(x + selfAttention(x, block, isToken, heads), block.attentionNorm, epsilon);
    const hidden = nn.gelu(dense(x, block.up), { approximate: "none" });
    x = layerNorm(x + dense(hidden, block.down), block.mlpNorm, epsilon);
  }

  // The sum points the same way as the mean.
  const total = sum(where(isToken["..., None"], x, 0), { axis: 1 });
  return total / sqrt(sum(total ** 2, { axis: 1, keepdims: true }));
}
