// GPT-2, which reads each token only once: what later tokens need of it stays in a cache.
import { type Int, type Static, type Tensor, arange, matmul, nn } from "tensorc";
import { type Affine, attention, joinHeads, layerNorm, splitHeads } from "./transformer.tensor.js";

export interface Gpt2 {
  words: Tensor<"float32", ["vocabulary", "width"]>;
  positions: Tensor<"float32", ["context", "width"]>;
  blocks: Block[];
  norm: Affine;
  heads: Static<number>;
  epsilon: Static<number>;
}

export interface Block {
  attentionNorm: Affine;
  qkv: Affine;
  out: Affine;
  mlpNorm: Affine;
  up: Affine;
  down: Affine;
}

/** What one block remembers of the tokens so far. */
export interface Cache {
  keys: Tensor<"float32", ["batch", "heads", "capacity", "headSize"]>;
  values: Tensor<"float32", ["batch", "heads", "capacity", "headSize"]>;
}

const dense = (x: Tensor, { weight, bias }: Affine) => matmul(x, weight) + bias;

/** Writes the keys and values of `x` into the cache from `start` on. Each position attends to those up to its own. */
function selfAttention(x: Tensor, block: Block, { keys, values }: Cache, start: Int, heads: number) {
  const [, length, width] = x.shape;
  const end = start + length;
  const qkv = dense(x, block.qkv);
  const [query, key, value] = [0, 1, 2].map((i) => splitHeads(qkv[`..., ${i * width}:${(i + 1) * width}`], heads));

  keys[`:, :, ${start}:${end}`] = key;
  values[`:, :, ${start}:${end}`] = value;

  const isVisible = arange(end) <= start + arange(length)[":, None"];
  const mixed = attention(query, keys[`:, :, :${end}`], values[`:, :, :${end}`], isVisible);
  return dense(joinHeads(mixed), block.out);
}

/** Reads `tokens`, which follow the `start` tokens in the caches, and scores each word as the next. */
export function nextLogits(model: Gpt2, caches: Cache[], tokens: Tensor<"int32", ["batch", "length"]>, start: Int) {
  const { words, positions, heads, epsilon } = model;
  let x = words[tokens] + positions[start + arange(tokens.shape[1])];
  for (const [layer, block] of model.blocks.entries()) {
    x += selfAttention(layerNorm(x, block.attentionNorm, epsilon), block, caches[layer], start, heads);
    x += dense(nn.gelu(dense(layerNorm(x, block.mlpNorm, epsilon), block.up)), block.down);
  }
  return matmul(layerNorm(x[":, -1"], model.norm, epsilon), words.T);
}
