import * as t from "tensorc";

function secondDerivative(fn, data) {
  const slopes = t.grad((x) => t.sum(fn(t.sort(x))));
  return t
    .grad((x) => t.sum(slopes(x)))(t.tensor(data, { split: 0 }))
    .toArray();
}

export const ofSquares = () => secondDerivative(t.square, [3, 1, 2]);
export const ofWeightedCubes = () => secondDerivative((x) => t.mul(t.pow(x, 3), t.arange(1, 6)), [9, 1, 4, 2, 7]);
