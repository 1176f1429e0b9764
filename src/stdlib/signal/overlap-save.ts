/**
 * Convolution with a long kernel. The signal is cut into overlapping blocks, and each block is laid out in short rows.
 * Down the rows, convolution is a product of Fourier transforms. Along them it is done directly, which fills vectors.
 */
import {
  type Expr,
  ONE,
  type TracedTensor,
  ZERO,
  cast,
  compute,
  op,
  reduce,
  reshaped,
  withSplit,
} from "../../compiler/trace/index.js";
import { type DType, isComplex, partOf } from "../../ir/dtype.js";
import { Fourier, PARTS, asMatrix } from "./fourier.js";

/** So many kernels long, a block loses little to the overlap. */
const BLOCK_KERNELS = 4;
const WIDTH_MULTIPLE = 16;

/** A block is radix³ rows. With rows of about twice the radix, the transform's matrices are no bigger than the data. */
function blockShape(m: Expr, outputs: Expr): { radix: Expr; width: Expr } {
  const least = op.minimum(op.mul(m, BLOCK_KERNELS), op.add(outputs, op.mul(m, 2)));
  const radix = op.maximum(cast(op.ceil(op.sqrt(op.sqrt(op.mul(cast(least, "float64"), 0.5)))), "index"), 2);
  const needed = op.maximum(op.ceildiv(least, op.mul(radix, op.mul(radix, radix))), 1);
  return { radix, width: op.roundUp(needed, WIDTH_MULTIPLE) };
}

const partAt = (z: Expr, part: Expr): Expr => op.select(op.equal(part, 0), op.real(z), op.imag(z));

export function overlapSave(a: TracedTensor, kernel: TracedTensor, span: op.Span, dtype: DType): TracedTensor {
  const v = withSplit(kernel, null);
  const element = (x: TracedTensor, index: Expr): Expr =>
    op.when(op.within(index, x.sizes[0]), cast(x.element([index]), dtype), 0);
  const { radix, width } = blockShape(v.sizes[0], span.length);
  const fourier = new Fourier(radix, partOf(dtype));
  const rows = fourier.length;
  const overlap = op.mul(op.ceildiv(op.sub(v.sizes[0], 1), width), width);
  const hop = op.maximum(op.sub(op.mul(rows, width), overlap), 1);
  // A real kernel keeps the two parts apart, so each may carry a stretch of a real signal.
  const stretches = isComplex(dtype) ? ONE : PARTS;
  const blocks = op.ceildiv(span.length, op.mul(hop, stretches));

  const signal = compute([blocks, PARTS, rows, width], ([block, part, row, column]) => {
    const stretch = isComplex(dtype) ? block : op.add(op.mul(block, 2), part);
    const start = op.sub(op.add(span.start, op.mul(stretch, hop)), overlap);
    const value = element(a, op.add(start, op.add(op.mul(row, width), column)));
    return isComplex(dtype) ? partAt(value, part) : value;
  });
  // Each row of the kernel also holds the one before it, which reaches into the next row of the result.
  const taps = compute([ONE, PARTS, rows, op.mul(width, 2)], ([, part, row, column]) => {
    const value = element(v, op.add(op.mul(op.sub(row, 1), width), column));
    return op.div(partAt(value, part), cast(rows, partOf(dtype)));
  });
  const [spectrum, response] = [fourier.forward(signal), fourier.forward(taps)];
  const product = reduce("sum", spectrum.sizes, [PARTS, width], ([block, frequency, row, column], [part, from]) => {
    const lag = op.sub(op.add(width, column), from);
    const weight = asMatrix(row, part, (which) => response.element([ZERO, frequency, which, lag]));
    return op.mul(spectrum.element([block, frequency, part, from]), weight);
  });

  const filtered = reshaped(fourier.inverse(product), [blocks, PARTS, op.mul(rows, width)]);
  const kept = compute([blocks, stretches, hop], ([block, stretch, time]) => {
    const part = (which: Expr): Expr => filtered.element([block, which, op.add(overlap, time)]);
    return isComplex(dtype) ? op.complex(part(ZERO), part(ONE)) : part(stretch);
  });
  const joined = reshaped(kept, [op.mul(op.mul(blocks, stretches), hop)]);
  return compute([span.length], (at) => joined.element(at));
}
