/**
 * A Fourier transform of length radix³, as three batched matrix products, one for each digit of the index. That takes
 * more operations than halving, but they run in register tiles, and the radix may be any run-time size.
 *
 * Complex numbers are kept as an axis of two real parts. The spectrum's digits come out reversed, which does not
 * matter to a product of spectra, and the inverse undoes it.
 */
import {
  type Expr,
  ONE,
  type TracedTensor,
  ZERO,
  cast,
  compute,
  int,
  op,
  productOf,
  reduce,
  reshaped,
  sumOf,
} from "../../compiler/trace/index.js";
import type { DType } from "../../ir/dtype.js";

const DIGITS = [0, 1, 2];
export const PARTS = int(2);

/** The element of the real 2 × 2 matrix that multiplies by a complex number. `part(p)` is that number's part `p`. */
export function asMatrix(row: Expr, column: Expr, part: (which: Expr) => Expr): Expr {
  const value = part(op.select(op.equal(row, column), ZERO, ONE));
  return op.select(op.less(row, column), op.neg(value), value);
}

export class Fourier {
  readonly length: Expr;
  readonly #matrices: readonly TracedTensor[];

  constructor(
    private readonly radix: Expr,
    private readonly dtype: DType,
  ) {
    this.length = this.#power(DIGITS.length);
    this.#matrices = DIGITS.map((digit) => this.#matrix(digit));
  }

  #power(exponent: number): Expr {
    return productOf(new Array<Expr>(exponent).fill(this.radix));
  }

  /** For each value of the frequency's earlier digits: from (part, digit of time) to (digit of frequency, part). */
  #matrix(digit: number): TracedTensor {
    const { radix } = this;
    const float = (index: Expr): Expr => cast(index, this.dtype);
    const earlier = new Array<Expr>(digit).fill(radix);
    const table = compute([...earlier, radix, PARTS, PARTS, radix], (at) => {
      const [k, row, column, n] = at.slice(digit);
      const sofar = sumOf(earlier.map((_, place) => op.mul(at[place], this.#power(place))));
      // Whole turns are dropped while the numbers are still exact.
      const steps = op.mul(float(n), float(k));
      const rest = op.sub(steps, op.mul(float(radix), op.rint(op.div(steps, float(radix)))));
      const twiddle = op.div(op.mul(float(n), float(sofar)), float(this.#power(digit)));
      const turns = op.div(op.add(rest, twiddle), float(radix));
      const angle = op.mul(op.sub(op.rint(turns), turns), 2 * Math.PI);
      return asMatrix(row, column, (part) => op.select(op.equal(part, 0), op.cos(angle), op.sin(angle)));
    });
    return reshaped(table, [this.#power(digit), op.mul(radix, 2), op.mul(radix, 2)]);
  }

  #step(given: TracedTensor, digit: number, width: Expr, isInverse: boolean): TracedTensor {
    const matrix = this.#matrices[digit];
    const [batch, side] = matrix.sizes;
    const x = reshaped(given, [given.sizes[0], batch, side, op.mul(this.#power(DIGITS.length - 1 - digit), width)]);
    return reduce("sum", x.sizes, [side], ([block, earlier, row, column], [k]) =>
      op.mul(matrix.element(isInverse ? [earlier, k, row] : [earlier, row, k]), x.element([block, earlier, k, column])),
    );
  }

  /** From [blocks, part, time, width] to [blocks, frequency, part, width]. */
  forward(x: TracedTensor): TracedTensor {
    const [blocks, , , width] = x.sizes;
    const spectrum = DIGITS.reduce((sofar, digit) => this.#step(sofar, digit, width, false), x);
    return reshaped(spectrum, [blocks, this.length, PARTS, width]);
  }

  /** The other way, but `length` times too large. */
  inverse(spectrum: TracedTensor): TracedTensor {
    const [blocks, , , width] = spectrum.sizes;
    const x = DIGITS.reduceRight((sofar, digit) => this.#step(sofar, digit, width, true), spectrum);
    return reshaped(x, [blocks, PARTS, this.length, width]);
  }
}
