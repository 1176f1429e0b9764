/** Lays points of any number of columns out on a plane. */

type Vector = readonly number[];

export interface Projection {
  readonly titles: readonly [across: string, up: string];
  place(point: Vector, cluster: number): [x: number, y: number];
}

const POWER_STEPS = 40;

const dot = (a: Vector, b: Vector): number => a.reduce((sum, value, at) => sum + value * b[at], 0);
const plusScaled = (a: Vector, scale: number, b: Vector): number[] => a.map((value, at) => value + scale * b[at]);

function unit(vector: Vector): Vector {
  const length = Math.sqrt(dot(vector, vector));
  return length > 0 ? vector.map((value) => value / length) : vector;
}

/** The direction in which centred rows spread the most, by power iteration from the farthest row. */
function principalAxis(rows: readonly Vector[]): Vector {
  let axis = unit(rows.reduce((farthest, row) => (dot(row, row) > dot(farthest, farthest) ? row : farthest)));
  for (let step = 0; step < POWER_STEPS; step++) {
    const next = axis.map(() => 0);
    for (const row of rows) {
      const along = dot(row, axis);
      for (let at = 0; at < row.length; at++) next[at] += along * row[at];
    }
    axis = unit(next);
  }
  return axis;
}

/** Two columns are shown as they are, one with a line for each cluster, and more by their first principal components. */
export function projectionOf(rows: readonly Vector[], names: readonly string[]): Projection {
  if (names.length === 1) return { titles: [names[0], "cluster"], place: ([x], cluster) => [x, cluster] };
  if (names.length === 2) return { titles: [names[0], names[1]], place: ([x, y]) => [x, y] };
  const mean = names.map((_, at) => rows.reduce((sum, row) => sum + row[at], 0) / rows.length);
  const centered = (row: Vector): Vector => plusScaled(row, -1, mean);
  const first = principalAxis(rows.map(centered));
  const second = principalAxis(rows.map(centered).map((row) => plusScaled(row, -dot(row, first), first)));
  return {
    titles: ["first principal component", "second principal component"],
    place: (point) => [dot(centered(point), first), dot(centered(point), second)],
  };
}
