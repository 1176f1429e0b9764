/** Piecewise linear functions of one whole number, in a form that is unique. */
import type { Interval } from "./bounds.js";

/** At `at`, the slope changes by `change`. */
export interface Bend {
  readonly at: number;
  readonly change: number;
}

/** `intercept + slope * x`, plus `change * max(x - at, 0)` for each bend. The bends are in rising order. */
export interface Piecewise {
  readonly intercept: number;
  readonly slope: number;
  readonly bends: readonly Bend[];
}

/** Within these limits, all the arithmetic here is exact in doubles. */
const MAX_MAGNITUDE = 2 ** 24;
const MAX_BENDS = 12;

export const line = (slope: number, intercept: number): Piecewise => ({ intercept, slope, bends: [] });

export const isManageable = ({ intercept, slope, bends }: Piecewise): boolean =>
  bends.length <= MAX_BENDS &&
  [intercept, slope, ...bends.flatMap(({ at, change }) => [at, change])].every((n) => Math.abs(n) <= MAX_MAGNITUDE);

const valueAt = ({ intercept, slope, bends }: Piecewise, x: number): number =>
  bends.reduce((total, { at, change }) => total + change * Math.max(x - at, 0), intercept + slope * x);

/** `f + scale * g`. */
export function addScaled(f: Piecewise, g: Piecewise, scale: number): Piecewise {
  const changes = new Map(f.bends.map(({ at, change }) => [at, change]));
  for (const { at, change } of g.bends) changes.set(at, (changes.get(at) ?? 0) + scale * change);
  const bends = [...changes].map(([at, change]) => ({ at, change })).filter(({ change }) => change !== 0);
  return {
    intercept: f.intercept + scale * g.intercept,
    slope: f.slope + scale * g.slope,
    bends: bends.sort((a, b) => a.at - b.at),
  };
}

/** The lines that it follows, from left to right. */
export function linesOf(f: Piecewise): Piecewise[] {
  const lines = [line(f.slope, f.intercept)];
  for (const { at, change } of f.bends) {
    const { slope, intercept } = lines[lines.length - 1];
    lines.push(line(slope + change, intercept - change * at));
  }
  return lines;
}

/** The places where `f` may bend or change its sign, in rising order. */
function turningPoints(f: Piecewise): number[] {
  const zeros = linesOf(f).flatMap(({ slope, intercept }) =>
    slope === 0 ? [] : [Math.floor(-intercept / slope), Math.ceil(-intercept / slope)],
  );
  return [...new Set([...zeros, ...f.bends.map(({ at }) => at)])].sort((a, b) => a - b);
}

/** The lesser or the greater of two functions at each place. */
export function extremeOf(pick: (a: number, b: number) => number, f: Piecewise, g: Piecewise): Piecewise | undefined {
  const gap = addScaled(f, g, -1);
  const places = turningPoints(gap);
  if (!isManageable(gap) || places.some((at) => Math.abs(at) > MAX_MAGNITUDE)) return undefined;
  const picked = (x: number): number => pick(valueAt(gap, x), 0);
  const first = places.at(0) ?? 0;
  const slope = picked(first) - picked(first - 1);
  const bends = places.map((at) => ({ at, change: picked(at + 1) - 2 * picked(at) + picked(at - 1) }));
  const result = addScaled(g, { intercept: picked(first) - slope * first, slope, bends }, 1);
  return isManageable(result) ? result : undefined;
}

/** The function with the fewest bends that equals `f` on an interval. */
export function restrictedTo(f: Piecewise, [low, high]: Interval): Piecewise {
  if (low === high) return line(0, valueAt(f, low));
  const passed = f.bends.filter(({ at }) => at <= low).length;
  return { ...linesOf(f)[passed], bends: f.bends.filter(({ at }) => low < at && at < high) };
}

/** The least and the greatest value on an interval. */
export function rangeOn(given: Piecewise, [low, high]: Interval): Interval {
  const f = restrictedTo(given, [low, high]);
  const lines = linesOf(f);
  const atEnd = ({ slope, intercept }: Piecewise, x: number): number => intercept + (slope === 0 ? 0 : slope * x);
  const values = [
    atEnd(lines[0], low),
    atEnd(lines[lines.length - 1], high),
    ...f.bends.map(({ at }) => valueAt(f, at)),
  ];
  return [Math.min(...values), Math.max(...values)];
}

/** An interval, within `domain`, outside which `f` is not positive. */
export function wherePositive(f: Piecewise, [low, high]: Interval): Interval {
  const inside = turningPoints(f).flatMap((at) => [at - 1, at, at + 1].filter((x) => low < x && x < high));
  const isPositive = (x: number): boolean => {
    if (Number.isFinite(x)) return valueAt(f, x) > 0;
    const { slope, intercept } = linesOf(f)[x < 0 ? 0 : f.bends.length];
    return slope === 0 ? intercept > 0 : slope * x > 0;
  };
  const places = [low, ...inside, high].filter(isPositive);
  return places.length === 0 ? [low, high] : [Math.min(...places), Math.max(...places)];
}

export function areEqual(f: Piecewise, g: Piecewise): boolean {
  const { intercept, slope, bends } = addScaled(f, g, -1);
  return intercept === 0 && slope === 0 && bends.length === 0;
}
