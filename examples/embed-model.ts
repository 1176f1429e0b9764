// Loads a BERT in the layout of sentence-transformers, and embeds sentences with it.
import { type Tensor, tensor, zeros } from "tensorc";
import { type Bert, embed } from "./embed.tensor.js";
import { loadConfig, loadTokenizer, loadWeights } from "./pretrained.js";

const BATCH = 32;

interface Config {
  num_hidden_layers: number;
  num_attention_heads: number;
  layer_norm_eps: number;
}

export async function loadBert(name: string): Promise<Bert> {
  const config = await loadConfig<Config>(name, "config.json", {
    model_type: "bert",
    hidden_act: "gelu",
    position_embedding_type: "absolute",
  });
  await loadConfig(name, "1_Pooling/config.json", { pooling_mode: "mean", pooling_mode_mean_tokens: true });
  const { get, affine } = await loadWeights(name, "bert.");
  return {
    words: get("embeddings.word_embeddings.weight"),
    positions: get("embeddings.position_embeddings.weight"),
    segments: get("embeddings.token_type_embeddings.weight"),
    norm: affine("embeddings.LayerNorm"),
    blocks: Array.from({ length: config.num_hidden_layers }, (_, layer) => ({
      query: affine(`encoder.layer.${layer}.attention.self.query`),
      key: affine(`encoder.layer.${layer}.attention.self.key`),
      value: affine(`encoder.layer.${layer}.attention.self.value`),
      out: affine(`encoder.layer.${layer}.attention.output.dense`),
      attentionNorm: affine(`encoder.layer.${layer}.attention.output.LayerNorm`),
      up: affine(`encoder.layer.${layer}.intermediate.dense`),
      down: affine(`encoder.layer.${layer}.output.dense`),
      mlpNorm: affine(`encoder.layer.${layer}.output.LayerNorm`),
    })),
    heads: config.num_attention_heads,
    epsilon: config.layer_norm_eps,
  };
}

/** The tokens of each sentence. One that is too long for the model is cut, but keeps the token that ends it. */
export async function tokenize(name: string, sentences: readonly string[]): Promise<number[][]> {
  const tokenizer = await loadTokenizer(name);
  const { max_seq_length: limit } = await loadConfig<{ max_seq_length: number }>(name, "sentence_bert_config.json");
  return sentences.map((sentence) => {
    const { ids } = tokenizer.encode(sentence);
    return ids.length > limit ? [...ids.slice(0, limit - 1), ...ids.slice(-1)] : ids;
  });
}

/** A row for each sentence. Sentences of like length share a batch, so that little of it is padding. */
export function embedAll(model: Bert, sentences: readonly number[][]): Tensor {
  const vectors = zeros([sentences.length, model.words.shape[1]]);
  const longestFirst = [...sentences.keys()].sort((a, b) => sentences[b].length - sentences[a].length);
  for (let first = 0; first < sentences.length; first += BATCH) {
    const rows = longestFirst.slice(first, first + BATCH);
    const lengths = rows.map((row) => sentences[row].length);
    const padded = rows.map((row) => Array.from({ length: lengths[0] }, (_, at) => sentences[row][at] ?? 0));
    const int32 = { dtype: "int32" } as const;
    vectors.set(embed(model, tensor(padded, int32), tensor(lengths, int32)), tensor(rows, int32));
  }
  return vectors;
}
