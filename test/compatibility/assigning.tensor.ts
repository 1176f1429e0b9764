// Together, these change each thing that a call can: an argument, a member of one, and a tensor of the module.
import { type Int, type Split, type Tensor, tensor } from "tensorc";

type Line = Tensor<"float32", ["n"], Split<0>>;

export const calls = tensor([0]);

export function advance(state: { u: Line; v: Line; steps: Int }) {
  state.v["1:"] = state.u[":-1"];
  [state.u, state.v] = [state.v, state.u];
  state.steps++;
  calls[0] += 1;
}

export function runningSum(x: Tensor<"float32", ["n"]>, ends: Tensor<"int32", [2]>) {
  for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];
}
