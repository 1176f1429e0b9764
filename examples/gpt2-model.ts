// Loads a GPT-2 in Hugging Face's layout, and generates with it.
import { type Tensor, argmax, astype, zeros } from "tensorc";
import { type Cache, type Gpt2, nextLogits } from "./gpt2.tensor.js";
import { loadConfig, loadWeights } from "./pretrained.js";

interface Config {
  n_layer: number;
  n_head: number;
  layer_norm_epsilon: number;
  eos_token_id: number;
}

export async function loadGpt2(name: string): Promise<{ model: Gpt2; endOfText: number }> {
  const config = await loadConfig<Config>(name, "config.json", {
    model_type: "gpt2",
    activation_function: "gelu_new",
    scale_attn_weights: true,
    scale_attn_by_inverse_layer_idx: false,
    tie_word_embeddings: true,
  });
  const { get, affine } = await loadWeights(name, "transformer.");
  const model = {
    words: get("wte.weight"),
    positions: get("wpe.weight"),
    blocks: Array.from({ length: config.n_layer }, (_, layer) => ({
      attentionNorm: affine(`h.${layer}.ln_1`),
      qkv: affine(`h.${layer}.attn.c_attn`),
      out: affine(`h.${layer}.attn.c_proj`),
      mlpNorm: affine(`h.${layer}.ln_2`),
      up: affine(`h.${layer}.mlp.c_fc`),
      down: affine(`h.${layer}.mlp.c_proj`),
    })),
    norm: affine("ln_f"),
    heads: config.n_head,
    epsilon: config.layer_norm_epsilon,
  };
  return { model, endOfText: config.eos_token_id };
}

export function emptyCaches({ words, blocks, heads }: Gpt2, batch: number, capacity: number): Cache[] {
  const empty = () => zeros([batch, heads, capacity, words.shape[1] / heads], { dtype: "float32" });
  return blocks.map(() => ({ keys: empty(), values: empty() }));
}

export function likeliest(logits: Tensor): Tensor<"int32"> {
  return astype(argmax(logits, { axis: 1, keepdims: true }), "int32");
}

/** Continues each row of `prompts` by its likeliest token, `count` times. It yields a column at a time. */
export function* generate(model: Gpt2, prompts: Tensor<"int32">, count: number): Generator<Tensor<"int32">> {
  const [batch, length] = prompts.shape;
  const [context] = model.positions.shape;
  if (length + count > context) {
    throw new Error(`the prompt's ${length} tokens and ${count} more do not fit the model's ${context} positions`);
  }
  const caches = emptyCaches(model, batch, length + count);
  let unread = prompts;
  for (let end = length; end < length + count; end++) {
    unread = likeliest(nextLogits(model, caches, unread, end - unread.shape[1]));
    yield unread;
  }
}
