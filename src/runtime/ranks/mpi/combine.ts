/** The combiners, on elements in host memory. MPI's own lose NaN in `min` and `max`, and some saturate small integers. */
import { bytesOf, isBigInteger, isComplex, isFloat } from "../../../ir/dtype.js";
import { viewAs } from "../../arrays/elements.js";
import type { Combiner, Segment } from "../group.js";

type Combiners<T> = Readonly<Record<Combiner, (a: T, b: T) => T>>;

const FLOATS: Combiners<number> = { sum: (a, b) => a + b, prod: (a, b) => a * b, min: Math.min, max: Math.max };
const INTEGERS: Combiners<number> = { ...FLOATS, prod: Math.imul };
const BOOLEANS: Combiners<number> = { sum: Math.max, prod: Math.min, min: Math.min, max: Math.max };
const BIG_INTEGERS: Combiners<bigint> = {
  sum: (a, b) => a + b,
  prod: (a, b) => a * b,
  min: (a, b) => (a < b ? a : b),
  max: (a, b) => (a > b ? a : b),
};

type Complex = readonly [number, number];
const hasNan = ([re, im]: Complex): boolean => Number.isNaN(re) || Number.isNaN(im);
/** NumPy's order: by the real part, then the imaginary. */
const precedes = (a: Complex, b: Complex): boolean => a[0] < b[0] || (a[0] === b[0] && a[1] < b[1]);
const COMPLEX: Combiners<Complex> = {
  sum: (a, b) => [a[0] + b[0], a[1] + b[1]],
  prod: (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]],
  min: (a, b) => (hasNan(a) || (!hasNan(b) && precedes(a, b)) ? a : b),
  max: (a, b) => (hasNan(a) || (!hasNan(b) && precedes(b, a)) ? a : b),
};

/** Combines `earlier` into `later`. Both hold the segments end to end. */
export function combineInto(earlier: Uint8Array, later: Uint8Array, segments: readonly Segment[]): void {
  let start = 0;
  for (const segment of segments) {
    const end = start + segment.count * bytesOf(segment.dtype);
    combineSegment(earlier.subarray(start, end), later.subarray(start, end), segment);
    start = end;
  }
}

function combineSegment(earlier: Uint8Array, later: Uint8Array, { dtype, combiner }: Segment): void {
  const views = [viewAs(dtype, earlier), viewAs(dtype, later)];
  if (isBigInteger(dtype)) {
    const [a, b] = views as BigInt64Array[];
    for (let at = 0; at < a.length; at++) b[at] = BIG_INTEGERS[combiner](a[at], b[at]);
    return;
  }
  const [a, b] = views as Float64Array[];
  if (isComplex(dtype)) {
    for (let at = 0; at < a.length; at += 2) b.set(COMPLEX[combiner]([a[at], a[at + 1]], [b[at], b[at + 1]]), at);
  } else if (dtype === "float32" && combiner === "sum") {
    sumSingles(a, b);
  } else {
    const combine = (dtype === "bool" ? BOOLEANS : isFloat(dtype) ? FLOATS : INTEGERS)[combiner];
    for (let at = 0; at < a.length; at++) b[at] = combine(a[at], b[at]);
  }
}

/** Gradients are the long segments. A loop that sees one type alone is compiled to several times faster code. */
function sumSingles(a: ArrayLike<number>, b: Record<number, number>): void {
  for (let at = 0; at < a.length; at++) b[at] += a[at];
}
