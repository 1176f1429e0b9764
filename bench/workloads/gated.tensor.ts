import { type Tensor, nn } from "tensorc";

export function gated(x: Tensor<"float32", ["n", "d"]>) {
  const half = Math.floor(x.shape[1] / 2);
  const [gate, value] = [x[`:, :${half}`], x[`:, ${half}:`]];
  return gate * nn.sigmoid(gate) * value;
}
