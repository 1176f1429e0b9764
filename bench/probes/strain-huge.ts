// Sums, scans and slices of more than 2³¹ elements. It needs about 5 GB.
import { deepStrictEqual } from "node:assert";
import { type Tensor, arange, argmax, astype, cumsum, equal, jit, remainder, slice, sum, where } from "tensorc";

const LENGTH = 2 ** 31 + 1000;
const [PERIOD, PEAK, PEAK_AT] = [251, 255, 2 ** 31 + 500];

const elementAt = (place: number): number => (place === PEAK_AT ? PEAK : place % PERIOD);

/** By the formula for an arithmetic series. */
function sumOfFirst(count: number): number {
  const upTo = (end: number): number => (end * (end - 1)) / 2;
  const peak = count > PEAK_AT ? PEAK - (PEAK_AT % PERIOD) : 0;
  return Math.floor(count / PERIOD) * upTo(PERIOD) + upTo(count % PERIOD) + peak;
}

const numbersIn = async (x: Tensor): Promise<number[]> => [...(await x.data())].map(Number);

const x = jit((length: number) => {
  const places = arange(length, { dtype: "int64" });
  return astype(where(equal(places, PEAK_AT), PEAK, remainder(places, PERIOD)), "uint8");
})(LENGTH);
const [start, step] = [2 ** 31 - 2, 251];
const probed = [0, 1, 2, 3].map((at) => start + at * step);
const atProbed = (whole: Tensor): Promise<number[]> => numbersIn(slice(whole, [start, null, step]));

deepStrictEqual(await atProbed(x), probed.map(elementAt));
deepStrictEqual(await numbersIn(sum(x)), [sumOfFirst(LENGTH)]);
deepStrictEqual(await numbersIn(argmax(x)), [PEAK_AT]);
deepStrictEqual(
  await atProbed(cumsum(x, { dtype: "uint8" })),
  probed.map((place) => sumOfFirst(place + 1) % 256),
);
console.log(`strain-huge, ${LENGTH.toLocaleString("en")} elements\n  slice, sum, argmax and cumsum are right`);
