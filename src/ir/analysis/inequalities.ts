/** Fourier–Motzkin elimination, with each row rounded to what it says of whole numbers. */

/** `row[0] + row[1] * x₁ + row[2] * x₂ + … >= 0`. Missing entries are 0. */
export type Inequality = readonly number[];

/** One elimination may square the number of rows, so none starts from more than this. */
const MAX_ROWS_AT_ONCE = 200;

/** How many rows may still be worked on. */
export interface Budget {
  rows: number;
}

/** Whether no whole numbers satisfy all the rows. In doubt, false. */
export function areInfeasible(given: readonly Inequality[], budget: Budget): boolean {
  for (let rows = given; ;) {
    budget.rows -= rows.length;
    const left = budget.rows >= 0 ? tightened(rows) : [];
    if (!left || left.length === 0 || left.length > MAX_ROWS_AT_ONCE) return !left;
    rows = eliminate(left, cheapestUnknown(left));
  }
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
