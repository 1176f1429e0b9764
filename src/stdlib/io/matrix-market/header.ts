/** The banner of a Matrix Market file, and what its words mean for the entries. */
import { type DType, integerRange, isBigInteger, isComplex, isInexact } from "../../../ir/dtype.js";
import { TensorcError } from "../../../ir/error.js";
import { describe } from "../../../runtime/arrays/format.js";
import { defaultComplex, defaultFloat } from "../../../runtime/tensors/default-float.js";
import { checkConversion } from "../element-type.js";
import { respell, wholeValue } from "../table/number.js";

/** The dtype that each field gives, and the words of one value. */
const FIELDS = {
  real: ["float", 1],
  double: ["float", 1],
  complex: ["complex", 2],
  integer: ["int64", 1],
  "unsigned-integer": ["uint64", 1],
  pattern: ["float", 0],
} as const;

/** The signs of the real and the imaginary part of an entry's mirror image. */
const SYMMETRIES = { general: undefined, symmetric: [1, 1], "skew-symmetric": [-1, -1], hermitian: [1, -1] } as const;

export interface Header {
  readonly isSparse: boolean;
  readonly field: keyof typeof FIELDS;
  readonly symmetry: keyof typeof SYMMETRIES;
  readonly mirror: readonly number[] | undefined;
  readonly dtype: DType;
  readonly valueWords: number;
}

export function refuse(reason: string, hint?: string): never {
  throw new TensorcError(reason, undefined, hint);
}

function oneOf<Word extends string>(what: string, word: string | undefined, known: readonly Word[]): Word {
  const found = known.find((one) => one === word?.toLowerCase());
  return (
    found ??
    refuse(`the banner's ${what} must be ${known.join(" or ")}, but it is ${word ? describe(word) : "missing"}`)
  );
}

export function readBanner(words: readonly string[], wanted: DType | undefined): Header {
  if (words[0] !== "%%MatrixMarket")
    refuse("the banner is missing, such as %%MatrixMarket matrix coordinate real general");
  oneOf("object", words[1], ["matrix"]);
  const isSparse = oneOf("format", words[2], ["coordinate", "array"]) === "coordinate";
  const field = oneOf("field", words[3], Object.keys(FIELDS) as Header["field"][]);
  const symmetry = oneOf("symmetry", words[4], Object.keys(SYMMETRIES) as Header["symmetry"][]);
  const [listed, valueWords] = FIELDS[field];
  const natural = listed === "float" ? defaultFloat() : listed === "complex" ? defaultComplex() : listed;
  if (field === "pattern" && !isSparse) refuse("an array has values, so its field cannot be pattern");
  checkConversion(natural, wanted ?? natural);
  return { isSparse, field, symmetry, mirror: SYMMETRIES[symmetry], dtype: wanted ?? natural, valueWords };
}

/** A size or an index. Some programs write those with a point or an exponent too. */
export function readCount(word: string, what: string): number {
  const count = /^\+?\d[\d.]*(e\+?\d+)?$/i.test(word) ? Number(word) : NaN;
  return Number.isSafeInteger(count)
    ? count
    : refuse(`${what} must be a whole number from 0 up, but it is ${describe(word)}`);
}

const PLAIN_NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** One part of a value, times `sign`. */
export function readValue(word: string, sign: number, { dtype, field }: Header): number | bigint {
  // A comma could be a decimal mark or group digits, and the format knows neither.
  const spelling = PLAIN_NUMBER.test(word)
    ? word
    : word.includes(",")
      ? undefined
      : respell(word.replace(/d(?=\d)/i, "e"), ".");
  if (spelling === undefined) refuse(`${describe(word)} is not a number`);
  const mustBeWhole = field.endsWith("integer") || !(isInexact(dtype) || dtype === "bool");
  const whole = mustBeWhole ? wholeValue(spelling) : undefined;
  if (mustBeWhole && whole === undefined) refuse(`${describe(word)} is not a whole number`);
  if (dtype === "bool") return Number(Number(spelling) !== 0);
  if (whole === undefined || isInexact(dtype)) {
    const value = sign * Number(spelling);
    const overflows = !isWide(dtype) && Number.isFinite(value) && !Number.isFinite(Math.fround(value));
    return overflows ? refuse(`${word} does not fit in ${dtype}`, "Pass a wider dtype.") : value;
  }
  const [value, [low, high]] = [BigInt(sign) * whole, integerRange(dtype)];
  if (value < low || value > high) refuse(`${value} does not fit in ${dtype}`);
  return isBigInteger(dtype) ? value : Number(value);
}

const isWide = (dtype: DType): boolean => dtype === (isComplex(dtype) ? "complex128" : "float64");
