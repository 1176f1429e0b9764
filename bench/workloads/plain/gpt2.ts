import type { Tensor } from "tensorc";
import { emptyCaches, likeliest, loadGpt2 } from "../../../examples/gpt2-model.js";
import { nextLogits } from "../../../examples/gpt2.tensor.js";

const STEPS = 16;

export async function prepare(prompt: Tensor<"int32">): Promise<[() => Tensor]> {
  const { model } = await loadGpt2("distilbert/distilgpt2");
  const [batch, length] = prompt.shape;
  const caches = emptyCaches(model, batch, length + STEPS);
  const first = likeliest(nextLogits(model, caches, prompt, 0));
  return [
    () => {
      let tokens = first;
      for (let at = length; at < length + STEPS; at++) tokens = likeliest(nextLogits(model, caches, tokens, at));
      return tokens;
    },
  ];
}

export const gpt2 = (generate: () => Tensor): Tensor => generate();
