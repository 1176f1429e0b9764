import { type Int, type Replicated, type Split, type Tensor, copy, equal, grad, sqrt, sum } from "tensorc";

type Rows = Tensor<"float64", ["h", "w"], Split<0>>;
type SplitIds = Tensor<"int32", ["k"], Split<0>>;
type Ids = Tensor<"int32", ["k"]>;

export function relax(u: Rows) {
  u["1:-1, 1:-1"] = (u[":-2, 1:-1"] + u["2:, 1:-1"] + u["1:-1, :-2"] + u["1:-1, 2:"]) / 4;
}

/** The slice is carried by a loop, so it is stored, under a cut of its own. */
export function relaxStored(u: Rows, halvings: Int) {
  let inner = u[":-2"] + u["2:"];
  for (let turn = 0; turn < halvings; turn++) inner = inner / 2;
  u["1:-1"] = inner;
}

export function copyRow(u: Rows, to: Int, from: Int) {
  u[to] = u[from];
}

export function mirrorEdges(u: Rows) {
  u[0] = u[1];
  u[-1] = u[-2];
  u["1:-1, 0"] = u["1:-1, 1"];
}

export function copyElement(u: Rows, i: Int, j: Int) {
  u[0][0] += u[i][j];
}

export const element = (u: Rows, i: Int, j: Int) => u[i][j];
export const corners = (u: Rows) => u[0][0] + u[0][-1] + u[-1][0];

export function setRow(u: Rows, i: Int, row: Tensor<"float64", ["w"], Split<0>>) {
  u[i] = row;
}

export function setRowOfReplica(whole: Tensor<"float64", ["h", "w"], Replicated>, u: Rows) {
  whole[1] = u[-1];
}

export function copyRange(x: Tensor, y: Tensor, to: [Int, Int, Int], from: [Int, Int, Int]) {
  x[`${to[0]}:${to[1]}:${to[2]}, 1:`] += y[`${from[0]}:${from[1]}:${from[2]}, :-1`];
}

export function shiftAndReverse(u: Tensor) {
  u["1:"] = u[":-1"];
  u["::-1, ::2"] = u[":, ::2"];
  u["::3"] = -1;
}

export function cholesky(a: Tensor<"float64", ["n", "n"], Split<0>>) {
  for (let i = 0; i < a.shape[0]; i++) {
    for (let j = 0; j < i; j++) a[i][j] = (a[i][j] - sum(a[`${i}, :${j}`] * a[`${j}, :${j}`])) / a[j][j];
    a[i][i] = sqrt(a[i][i] - sum(a[`${i}, :${i}`] ** 2));
  }
}

export function gradientOfSweeps(start: Rows, weights: Rows) {
  const loss = (given: Tensor) => {
    const u = copy(given);
    for (let i = 1; i < u.shape[0]; i++) {
      u["1:, 0"] = u[":-1, 1"] * u["1:, 1"];
      u[i] += u[i - 1];
    }
    return sum(u * weights);
  };
  return grad(loss)(start);
}

export function shiftRowsUpTo(u: Rows, end: Int) {
  for (let i = 0; i < end; i++) u[i] = u[i + 1];
}

export const takePoints = (u: Rows, rows: SplitIds, columns: SplitIds) => u[`${rows}, ${columns}`];

export function setPoints(u: Rows, rows: SplitIds, columns: SplitIds) {
  u[`${rows}, ${columns}`] = columns;
}

export function byIndices(x: Tensor, y: Tensor, rows: Ids, columns: Ids) {
  const [whole, points, across, inRow] = [copy(x), copy(x), copy(x), copy(x)];
  whole[rows] = y[rows] + x[columns];
  points[`${rows}, ${columns}`] += y[`${columns}, ${rows}`];
  across[`1:, ${columns}`] = y[`:-1, ${rows}`];
  inRow[`-2, ${columns}`] = y[`${rows}, 1`];
  return { whole, points, across, inRow };
}

export function byMasks(x: Tensor, y: Tensor) {
  const [filled, moved, rows] = [copy(x), copy(x), copy(x)];
  const thirds = equal(y % 3, 0);
  const evenRows = equal(y[":, 0"] % 2, 0);
  filled[thirds] = -1;
  moved[thirds] = y[thirds]["::-1"];
  rows[evenRows] = y[evenRows];
  return { filled, moved, rows };
}

export function setRows(u: Rows, ids: SplitIds) {
  u[ids] = 0;
}
