/** Fourier–Motzkin elimination, with each row rounded to what it says of whole numbers. */

/** `row[0] + row[1] * x₁ + row[2] * x₂ + … >= 0`. Missing entries are 0. */
export type Inequality = readonly number[];

/** Elimination may square the number of rows, so it gives up here. */
const MAX_ROWS = 200;

/** Whether no whole numbers satisfy all the rows. In doubt, false. */
export function areInfeasible(given: readonly Inequality[]): boolean {
  let rows = tightened(given);
  while (rows && rows.length > 0 && rows.length <= MAX_ROWS) rows = tightened(eliminate(rows, cheapestUnknown(rows)));
  return !rows;
}

const gcd = (a: number, b: number): number => (b === 0 ? Math.abs(a) : gcd(b, a % b));

/** The rows in lowest terms, and of parallel ones the strictest. Nothing, if one is plainly false. */
function tightened(rows: readonly Inequality[]): Inequality[] | undefined {
  const strictest = new Map<string, Inequality>();
  for (const row of rows) {
    if (!row.every(Number.isSafeInteger)) continue;
    const coefficients = row.slice(1, row.findLastIndex((entry) => entry !== 0) + 1);
    const divisor = coefficients.reduce(gcd, 0);
    if (divisor === 0 && row[0] < 0) return undefined;
    if (divisor === 0) continue;
    const lowest = coefficients.map((coefficient) => coefficient / divisor);
    const constant = Math.floor(row[0] / divisor);
    const key = lowest.join();
    if (constant < (strictest.get(key)?.[0] ?? Infinity)) strictest.set(key, [constant, ...lowest]);
  }
  return [...strictest.values()];
}

function cheapestUnknown(rows: readonly Inequality[]): number {
  const width = Math.max(...rows.map((row) => row.length));
  let best = { unknown: 0, growth: Infinity };
  for (let unknown = 1; unknown < width; unknown++) {
    let below = 0;
    let above = 0;
    for (const row of rows) {
      if (row[unknown] > 0) below++;
      else if (row[unknown] < 0) above++;
    }
    const growth = below * above - below - above;
    if (below + above > 0 && growth < best.growth) best = { unknown, growth };
  }
  return best.unknown;
}

/** Each lower bound of the unknown must lie below each upper bound. */
function eliminate(rows: readonly Inequality[], unknown: number): Inequality[] {
  const result = rows.filter((row) => !row[unknown]);
  const uppers = rows.filter((row) => row[unknown] < 0);
  for (const lower of rows.filter((row) => row[unknown] > 0)) {
    for (const upper of uppers) {
      const sum = (_: unknown, at: number): number =>
        (lower[at] ?? 0) * -upper[unknown] + (upper[at] ?? 0) * lower[unknown];
      result.push(Array.from({ length: Math.max(lower.length, upper.length) }, sum));
    }
  }
  return result;
}
