// Seeded random array programs. Their data are small whole numbers and their steps are exact, so every way of running
// one must give the very same result, whatever order it adds in.
import * as t from "tensorc";
import { sample } from "../support/tiers.js";

export function seeded(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (count: number) => Math.floor(next() * count);
  return { next, below, pick: <T>(items: readonly T[]) => items[below(items.length)] };
}

/** Around the widths of vectors, register tiles, strips, passes and workgroups. */
const EDGES = [1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 16, 17, 31, 32, 33, 47, 48, 49, 63, 64, 65, 95, 96, 97];
const LONG_EDGES = [127, 129, 191, 193, 255, 257, 511, 513, 1025, 2049, 8193];

export interface Options {
  dtypes?: readonly string[];
  /** The most elements that an input has. */
  elements?: number;
  /** Gives inputs random splits, and re-splits on the way. */
  splits?: boolean;
  /** Sizes to draw from, in place of the edges. */
  sizes?: readonly number[];
}

const count = (shape) => shape.reduce((a, b) => a * b, 1);
/** Keeps magnitudes so small that no sum of products is rounded. */
const tamed = (x, dtype) => t.astype(t.fmod(x, 5), dtype);

/** Each kind gets the values so far and gives a step, or nothing if it does not fit the chosen one. */
const STEPS = {
  elementwise({ random, x, at, values }) {
    const fits = (y) => y.shape.every((size, axis) => [1, x.shape[x.ndim - y.ndim + axis]].includes(size));
    const other = random.pick(values.flatMap((y, place) => (y.ndim <= x.ndim && fits(y) ? [place] : [])));
    const op = random.pick([t.add, t.sub, t.mul, t.minimum, t.maximum, (a, b) => t.where(t.less(a, b), b, t.neg(a))]);
    // A size of 1 that came about at run time does not broadcast.
    const stretch = (y) =>
      t.reshape(
        y,
        values[other].shape.map((size, axis) => (size === 1 ? 1 : y.shape[axis])),
      );
    return (v) => op(v[at], values[other].shape.includes(1) ? stretch(v[other]) : v[other]);
  },
  unary({ random, at }) {
    const op = random.pick([t.abs, t.square, (a) => t.clip(a, -1, 2), (a) => t.add(t.mul(a, 3), 1)]);
    return (v) => op(v[at]);
  },
  reduce({ random, x, at }) {
    const axes = x.shape.flatMap((_, axis) => (random.below(2) ? [axis] : []));
    const isEmpty = axes.some((axis) => x.shape[axis] === 0);
    const op = isEmpty ? t.sum : random.pick([t.sum, t.sum, t.min, t.max, t.argmin, t.argmax]);
    const keepdims = random.below(2) === 0;
    return axes.length > 0 && ((v) => op(v[at], { axis: axes, keepdims }));
  },
  center: ({ x, at, axis }) =>
    x.size > 0 && x.ndim > 0 && ((v) => t.sub(v[at], t.max(v[at], { axis, keepdims: true }))),
  scan: ({ x, at, axis }) => x.ndim > 0 && ((v) => t.cumsum(v[at], { axis })),
  transpose({ random, x, at }) {
    const order = x.shape
      .map((_, axis) => [random.next(), axis])
      .sort()
      .map(([, axis]) => axis);
    return x.ndim > 1 && ((v) => t.transpose(v[at], order));
  },
  slice({ random, x, at }) {
    const specs = x.shape.map((size) =>
      random.pick([
        null,
        [1, null],
        [null, -1],
        [null, null, -1],
        [random.below(size), null, 2],
        size > 0 ? random.below(size) : null,
      ]),
    );
    return (v) => t.slice(v[at], ...specs);
  },
  stencil({ random, x, at, axis }) {
    const reach = 1 + random.below(3);
    const part = (y, range) => t.slice(y, ...Array(axis).fill(null), range);
    return x.shape[axis] > reach + 1 && ((v) => t.sub(part(v[at], [reach, null]), part(v[at], [null, -reach])));
  },
  concat: ({ x, at, axis }) => x.ndim > 0 && ((v) => t.concat([v[at], t.neg(v[at])], { axis })),
  reshape({ random, x, at }) {
    const shape = random.pick([[x.size], x.shape.toReversed(), [count(x.shape.slice(0, -1)), x.shape.at(-1) ?? 1]]);
    return (v) => t.reshape(v[at], shape);
  },
  product({ random, x, at, values, limit }) {
    const partners = values.flatMap((y, place) => (y.ndim === 2 && y.shape.includes(x.shape[1]) ? [place] : []));
    if (x.ndim !== 2 || x.shape[1] === 0) return undefined;
    const other = random.pick(partners);
    const flips = values[other].shape[0] !== x.shape[1];
    if (x.shape[0] * values[other].size > 64 * limit) return undefined;
    const op = random.pick([
      t.matmul,
      (a, b) => t.ein`[i,j] = sum(k) (${a}[i,k] - ${b}[k,j]) ** 2`,
      (a, b) => t.ein`[i,j] = min(k) ${a}[i,k] + ${b}[k,j]`,
    ]);
    return (v) => op(v[at], flips ? t.transpose(v[other]) : v[other]);
  },
  window({ x, at, values, random, limit }) {
    const kernel = random.pick(values.flatMap((y, place) => (y.ndim === 1 && y.size > 0 ? [place] : [])));
    const fits = x.ndim === 1 && kernel !== undefined && x.size * values[kernel].size <= 64 * limit;
    return fits && ((v) => t.ein`[i] = ${v[at]}[i + k] * ${v[kernel]}[k]`);
  },
  take({ random, x, at, axis, values }) {
    const ids = random.pick(values.flatMap((y, place) => (y.ndim === 1 ? [place] : [])));
    const size = x.shape[axis];
    return size > 0 && ids !== undefined && ((v) => t.take(v[at], indicesFrom(v[ids], size), { axis }));
  },
  scatter({ random, x, at, splits }) {
    const rows = 1 + random.below(random.pick([4, 200]));
    const split = splits ? random.pick([null, ...x.shape.keys()]) : null;
    if (x.ndim === 0 || x.size === 0) return undefined;
    return (v) => {
      const firsts = t.slice(v[at], null, ...Array(x.ndim - 1).fill(0));
      const target = t.ones([rows, ...v[at].shape.slice(1)], { dtype: x.dtype, split });
      return t.scatterAdd(target, indicesFrom(firsts, rows), v[at]);
    };
  },
  resplit({ random, x, at, splits }) {
    const split = random.pick([null, ...x.shape.keys()]);
    return splits && ((v) => t.resplit(v[at], split));
  },
};

/** Spread over the axis, and negative ones too. */
const indicesFrom = (x, size) => t.fmod(t.add(t.mul(t.astype(x, "int32"), 37), t.arange(x.shape[0])), size);

/**
 * `inputs()` makes the arguments on the default device, `run` is the program, and `expected` is what it gave step by
 * step, unsplit, on the `js` target.
 */
export function randomProgram(seed: number, options: Options = {}) {
  const {
    dtypes = ["float32", "float32", "float64", "int32", "int64", "int16"],
    elements = 20_000,
    splits = false,
  } = options;
  const random = seeded(seed);
  const dtype = random.pick(dtypes);
  const sizes = [0, 1, 2].map((at) => random.pick(options.sizes ?? (at === 0 && random.below(2) ? LONG_EDGES : EDGES)));
  const arrays = [2, 2, 1, random.below(4)].map((rank) => {
    const shape = Array.from({ length: rank }, () => random.pick(sizes));
    while (count(shape) > elements) shape[shape.indexOf(Math.max(...shape))] = random.pick([2, 3, sizes[2]]);
    const data = Int32Array.from({ length: count(shape) }, () => random.below(9) - 4);
    return { data, shape, split: splits ? random.pick([null, ...shape.keys(), ...shape.keys()]) : null };
  });
  const inputs = (more = {}) =>
    arrays.map(({ data, shape, split }) => t.tensor(data, { shape, dtype, split, ...more }));

  const restore = t.zeros([]).device;
  t.setDefaultDevice("js");
  const values = inputs({ split: null });
  const steps = [];
  const names = [];
  for (const length = 3 + random.below(6); steps.length < length;) {
    const at = random.below(2) ? values.length - 1 : random.below(values.length);
    const x = values[at];
    const name = random.pick(Object.keys(STEPS));
    const step = STEPS[name]({ random, values, at, x, axis: random.below(x.ndim), splits, limit: elements });
    const result = step && step(values);
    if (!result || result.size > 8 * elements) continue;
    steps.push(step);
    names.push(name);
    values.push(t.resplit(tamed(result, dtype), null));
  }
  t.setDefaultDevice(restore);
  const kept = [...values.keys()].filter((at) => at === values.length - 1 || (at >= arrays.length && random.below(2)));
  return {
    title: `seed ${seed}: ${names.join(", ")} on ${dtype} ${JSON.stringify(arrays.map(({ shape, split }) => [shape, split]))}`,
    inputs,
    run(...given) {
      for (const step of steps) given.push(tamed(step(given), dtype));
      return kept.map((at) => given[at]);
    },
    expected: kept.map((at) => outline(values[at], values[at].dataSync())),
  };
}

/** Sums differ in the sign of zero by their order, and nothing else may. */
const outline = ({ shape }, data) => ({ shape, data: Array.from(data, (element) => Number(element) + 0).join() });

export async function outlines(results) {
  const all = [];
  for (const result of results) all.push(outline(await result.ready(), await result.data()));
  return all;
}

/** The first `full` seeds, or in the quick tier a sample of them. TENSORC_TEST_SEEDS=1000-2000 runs those instead. */
export function seeds(full: number, quick = Math.ceil(full / 12)) {
  const given = process.env.TENSORC_TEST_SEEDS;
  const [first, end] = given?.split("-").map(Number) ?? [0, full];
  const all = Array.from({ length: end - first }, (_, at) => first + at);
  return given ? all : sample(all, quick);
}
