/** Writes a table, with enough digits that reading it as the same dtype gives the same tensor. */
import { type ArrayOf, type DType, isComplex, isInexact, partOf } from "../../../ir/dtype.js";
import { TensorcError } from "../../../ir/error.js";
import { viewAs } from "../../../runtime/arrays/elements.js";
import { formatShape } from "../../../runtime/arrays/format.js";
import type { OutgoingArray, Writer } from "../format.js";
import { extensionOf } from "../input.js";

const CHUNK_CHARACTERS = 2 ** 18;

/** The nearest decimal, of as few digits as give the same `float32` back. Nine always do. */
function shortenSingle(value: number): number {
  // Starting from seven loses nothing, as trailing zeros fall away.
  for (let digits = 7; ; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
}

function formatFloat(value: number, isSingle: boolean): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value < 0 ? "-inf" : "inf";
  if (Number.isSafeInteger(value)) return Object.is(value, -0) ? "-0" : String(value);
  const short = isSingle ? shortenSingle(value) : value;
  // Written out, it would pass for a whole number that is exact.
  return Number.isInteger(short) ? short.toExponential() : String(short);
}

export function formatterFor(dtype: DType, data: ArrayOf): (at: number) => string {
  if (!isInexact(dtype)) return (at) => String(data[at]);
  const isSingle = partOf(dtype) === "float32";
  const float = (at: number): string => formatFloat(data[at] as number, isSingle);
  if (!isComplex(dtype)) return float;
  return (at) => `(${float(2 * at)}${float(2 * at + 1).replace(/^(?!-)/, "+")}j)`;
}

/** A spreadsheet would run a name that starts like a formula, unless an apostrophe comes first. */
function formatName(name: string): string {
  const inert = /^\s*[=+\-@]/.test(name) ? `'${name}` : name;
  return /^[\p{L}_][\p{L}\d_]*$/u.test(inert) ? inert : `"${inert.replaceAll('"', '""')}"`;
}

async function* chunksOf(array: OutgoingArray, width: number, delimiter: string, names?: readonly string[]) {
  let text = names ? `${names.map(formatName).join(delimiter)}\n` : "";
  let column = 0;
  for await (const piece of array.pieces()) {
    const data = viewAs(array.dtype, piece);
    const format = formatterFor(array.dtype, data);
    const count = data.length / (isComplex(array.dtype) ? 2 : 1);
    for (let at = 0; at < count; at++) {
      column = (column + 1) % width;
      text += format(at) + (column === 0 ? "\n" : delimiter);
      if (text.length < CHUNK_CHARACTERS) continue;
      yield text;
      text = "";
    }
  }
  yield text;
}

export const write: Writer = ({ file, arrays: [array], options: { columns: names } }) => {
  const [rows = 1, width = 1] = array.shape;
  if (array.shape.length > 2 || width === 0 || (rows === 0 && !names)) {
    throw new TensorcError(`a table cannot keep the shape ${formatShape(array.shape)}`, undefined, "Use .npy for it.");
  }
  if (names && names.length !== width) {
    throw new TensorcError(`columns has ${names.length} names, but the table is ${width} wide`);
  }
  return file.write(chunksOf(array, width, extensionOf(file.path) === ".csv" ? "," : "\t", names));
};
