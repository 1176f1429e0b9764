import {
  type Replicated,
  type Split,
  type Tensor,
  exp,
  log,
  matmul,
  max,
  maximum,
  mean,
  sum,
  valueAndGrad,
} from "tensorc";

type Weights<Shape extends string[]> = Tensor<"float32", Shape, Replicated>;
type Parameters = [Weights<["d", "h"]>, Weights<["h"]>, Weights<["h", "c"]>, Weights<["c"]>];

/** One step of gradient descent on a network with a hidden layer, for one-hot labels. */
export function denseStep(
  parameters: Parameters,
  x: Tensor<"float32", ["n", "d"], Split<0>>,
  y: Tensor<"float32", ["n", "c"], Split<0>>,
) {
  const [loss, gradients] = valueAndGrad(([w1, b1, w2, b2]: Parameters) => {
    const logits = matmul(maximum(matmul(x, w1) + b1, 0), w2) + b2;
    const shifted = logits - max(logits, { axis: 1, keepdims: true });
    return mean(log(sum(exp(shifted), { axis: 1 })) - sum(shifted * y, { axis: 1 }));
  })(parameters);
  return { loss, parameters: parameters.map((weights, at) => weights - 0.1 * gradients[at]) };
}
