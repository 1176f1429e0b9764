// Seeded cases for the functions that order elements. JavaScript's own stable sort is the oracle.
import * as t from "tensorc";
import { seededDice } from "../io/samples.js";

const compare = (a, b) => (a !== a ? Number(b === b) : b !== b ? -1 : a < b ? -1 : a > b ? 1 : 0);
const orderOf = (lane, sign = 1) => [...lane.keys()].sort((i, j) => sign * compare(lane[i], lane[j]));

const POOLS = {
  float32: [-Infinity, -3e38, -2.5, -(2 ** -149), 0, 2 ** -149, 1, 1.5, 7, Infinity].map(Math.fround),
  float64: [NaN, -1e300, -1, 0, 1e-300, 1, 1 + 2 ** -52, Infinity],
  int32: [-(2 ** 31), -1, 0, 1, 5, 2 ** 31 - 1],
  uint8: [0, 1, 128, 255],
  int64: [-(2n ** 63n), -5n, 0n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n],
};

function middleOf(lane, dtype) {
  if (lane.length === 0 || lane.some((x) => x !== x)) return NaN;
  const round = dtype === "float64" ? Number : (x) => Math.fround(Number(x));
  const [a, b] = [(lane.length - 1) >> 1, lane.length >> 1].map((place) => round(lane[orderOf(lane)[place]]));
  return a === b ? a : round(round(a / 2) + round(b / 2)) + 0;
}

/** For `rows` lanes of `length` along `axis` of a matrix, or a vector if `rows` is null: what we give, and what is right. */
export async function outcomes({
  dtype,
  rows,
  length,
  axis = 0,
  split = null,
  k = Math.min(length, 3),
  pool = POOLS[dtype],
}) {
  const dice = seededDice(length + 1);
  const pick = () => (dtype === "float32" && dice(2) ? dice(2000) / 8 - 100 : pool[dice(pool.length)]);
  const lanes = Array.from({ length: rows ?? 1 }, () => Array.from({ length }, pick));
  const isTurned = rows !== null && axis === 0;
  const flat = (all) => (isTurned ? (all[0] ?? []).flatMap((_, i) => all.map((lane) => lane[i])) : all.flat());
  const shape = rows === null ? [length] : isTurned ? [length, rows] : [rows, length];
  const x = t.tensor(flat(lanes), { dtype, shape, split });
  const list = async (result) => [...(await result.data())].map((item) => (item === 0 ? 0 : item));
  const picked = (orders) => flat(orders.map((order, at) => order.map((i) => lanes[at][i])));
  const places = (orders) => flat(orders).map(BigInt);
  const rising = lanes.map((lane) => orderOf(lane));
  const top = lanes.map((lane) => orderOf(lane, -1).slice(0, k));
  const [sorted, [values, indices]] = [t.sort(x, { axis }), t.topk(x, k, { axis })];
  return {
    found: {
      split: sorted.split,
      sort: await list(sorted),
      argsort: await list(t.argsort(x, { axis })),
      median: await list(t.median(x, { axis })),
      topk: [await list(values), await list(indices)],
    },
    expected: {
      split,
      sort: picked(rising),
      argsort: places(rising),
      median: lanes.map((lane) => middleOf(lane, dtype)),
      topk: [picked(top), places(top)],
    },
  };
}
