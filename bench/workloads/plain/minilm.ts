import type { Tensor } from "tensorc";
import { loadBert } from "../../../examples/embed-model.js";
import type { Bert } from "../../../examples/embed.tensor.js";

export async function prepare(tokens: Tensor, lengths: Tensor): Promise<[Bert, Tensor, Tensor]> {
  return [await loadBert("sentence-transformers/all-MiniLM-L6-v2"), tokens, lengths];
}
