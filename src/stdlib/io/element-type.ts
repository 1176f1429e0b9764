/** How elements are stored in a file, and how they become those of a dtype. */
import {
  type ArrayOf,
  type DType,
  bytesOf,
  dtypes,
  integerRange,
  isBigInteger,
  isComplex,
  isInexact,
  partOf,
} from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { bytesIn, viewAs } from "../../runtime/arrays/elements.js";

/** Files also hold 16-bit floats, which are widened to `float32` without loss. */
export type StoredType = DType | "float16" | "bfloat16";

export interface ElementType {
  readonly type: StoredType;
  readonly isBigEndian?: boolean;
}

const isHalf = (type: StoredType): type is "float16" | "bfloat16" => type === "float16" || type === "bfloat16";

export const dtypeOf = ({ type }: ElementType): DType => (isHalf(type) ? "float32" : type);
export const storedBytesOf = ({ type }: ElementType): number => (isHalf(type) ? 2 : bytesOf(type));

let float16Values: Float32Array | undefined;

function float16Value(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

function widen(type: "float16" | "bfloat16", halves: Uint16Array): Float32Array {
  const values = new Float32Array(halves.length);
  if (type === "bfloat16") {
    const bits = new Uint32Array(values.buffer);
    for (let at = 0; at < halves.length; at++) bits[at] = halves[at] << 16;
  } else {
    float16Values ??= Float32Array.from({ length: 2 ** 16 }, (_, bits) => float16Value(bits));
    for (let at = 0; at < halves.length; at++) values[at] = float16Values[halves[at]];
  }
  return values;
}

/** Gives elements of `dtypeOf(element)`, in the same memory unless they are widened. */
export function decode({ type, isBigEndian }: ElementType, bytes: Uint8Array): ArrayOf {
  const wordBytes = isHalf(type) ? 2 : bytesOf(partOf(type));
  if (isBigEndian && wordBytes > 1) {
    Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)[`swap${(8 * wordBytes) as 16 | 32 | 64}`]();
  }
  if (isHalf(type)) return widen(type, viewAs("uint16", bytes) as Uint16Array);
  // Kernels count on a boolean being 0 or 1.
  if (type === "bool") for (let at = 0; at < bytes.length; at++) if (bytes[at] > 1) bytes[at] = 1;
  return viewAs(type, bytes);
}

export function checkConversion(from: DType, to: DType): void {
  if (!isComplex(from) || isComplex(to)) return;
  throw new TensorcError(`it holds ${from}, and reading that as ${to} would drop the imaginary parts`);
}

/** As in `tensor()`, a fraction is truncated, but a value that does not fit is refused rather than changed. */
export function convert(values: ArrayOf, from: DType, to: DType): Uint8Array {
  if (from === to) return bytesIn(values);
  const stride = isComplex(to) && !isComplex(from) ? 2 : 1;
  const result = new dtypes[to].array(values.length * stride);
  if (isInexact(to) && stride === 1 && !isBigInteger(from)) (result as Float64Array).set(values as Float64Array);
  else if (isInexact(to)) for (let at = 0; at < values.length; at++) result[at * stride] = Number(values[at]);
  else if (to === "bool") for (let at = 0; at < values.length; at++) result[at] = Number(values[at]) === 0 ? 0 : 1;
  else convertToIntegers(values, result, to);
  return bytesIn(result);
}

function convertToIntegers(values: ArrayOf, result: ArrayOf, to: DType): void {
  // As numbers, the least value and the one past the greatest are exact.
  const [least, greatest] = integerRange(to);
  const [low, end, isBig] = [Number(least), Number(greatest + 1n), isBigInteger(to)];
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    const whole = typeof value === "bigint" ? value : Math.trunc(value);
    if (!(whole >= low && whole < end)) throw new TensorcError(`it holds ${value}, which does not fit in ${to}`);
    result[at] = isBig ? BigInt(whole) : Number(whole);
  }
}
