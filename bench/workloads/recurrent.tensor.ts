import { type Tensor, grad, matmul, nn, sum, tanh, zeros } from "tensorc";

type Sequence = Tensor<"float32", ["steps", "batch", "inputs"]>;
type InputWeights = Tensor<"float32", ["inputs", "gates"]>;
type StateWeights = Tensor<"float32", ["hidden", "gates"]>;
type Bias = Tensor<"float32", ["gates"]>;

export function lastState(xs: Sequence, inputWeights: InputWeights, stateWeights: StateWeights, bias: Bias) {
  const [wx, wh, b] = grad(([wx, wh, b]: Tensor[]) => {
    let h: Tensor = zeros([xs.shape[1], wh.shape[0]]);
    for (let t = 0; t < xs.shape[0]; t++) h = tanh(matmul(xs[t], wx) + matmul(h, wh) + b);
    return sum(h * h);
  })([inputWeights, stateWeights, bias]);
  return { wx, wh, b };
}

export function allStates(xs: Sequence, inputWeights: InputWeights, stateWeights: StateWeights, bias: Bias) {
  const [wx, wh, b] = grad(([wx, wh, b]: Tensor[]) => {
    const states = zeros([xs.shape[0], xs.shape[1], wh.shape[0]]);
    let h: Tensor = zeros([xs.shape[1], wh.shape[0]]);
    for (let t = 0; t < xs.shape[0]; t++) {
      h = tanh(matmul(xs[t], wx) + matmul(h, wh) + b);
      states[t] = h;
    }
    return sum(states * states);
  })([inputWeights, stateWeights, bias]);
  return { wx, wh, b };
}

export function lstm(xs: Sequence, inputWeights: InputWeights, stateWeights: StateWeights, bias: Bias) {
  const [wx, wh, b] = grad(([wx, wh, b]: Tensor[]) => {
    const n = wh.shape[0];
    let h: Tensor = zeros([xs.shape[1], n]);
    let cell: Tensor = zeros([xs.shape[1], n]);
    let loss: Tensor = zeros([]);
    for (let t = 0; t < xs.shape[0]; t++) {
      const gates = matmul(xs[t], wx) + matmul(h, wh) + b;
      const input = nn.sigmoid(gates[`:, :${n}`]);
      const forget = nn.sigmoid(gates[`:, ${n}:${2 * n}`]);
      cell = forget * cell + input * tanh(gates[`:, ${2 * n}:${3 * n}`]);
      h = nn.sigmoid(gates[`:, ${3 * n}:`]) * tanh(cell);
      loss += sum(h * h);
    }
    return loss;
  })([inputWeights, stateWeights, bias]);
  return { wx, wh, b };
}
