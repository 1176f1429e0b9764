/** Writes a Matrix Market file: a sparse matrix as a list of entries, and a tensor as an array. */
import { type DType, bytesOf, isComplex, isInexact, partOf } from "../../../ir/dtype.js";
import { TensorcError } from "../../../ir/error.js";
import { viewAs } from "../../../runtime/arrays/elements.js";
import { formatShape } from "../../../runtime/arrays/format.js";
import type { OutgoingArray, Writer } from "../format.js";
import { formatterFor } from "../table/write.js";

const CHUNK_CHARACTERS = 2 ** 18;

const fieldOf = (dtype: DType): string =>
  isComplex(dtype) ? "complex" : isInexact(dtype) ? "real" : dtype === "uint64" ? "unsigned-integer" : "integer";

function valueFormatter(dtype: DType, bytes: Uint8Array): (at: number) => string {
  const part = formatterFor(partOf(dtype), viewAs(partOf(dtype), bytes));
  return isComplex(dtype) ? (at) => `${part(2 * at)} ${part(2 * at + 1)}` : part;
}

/** Goes through an array's elements. `advance` must be awaited whenever it `isSpent`. */
class Cursor {
  readonly #pieces: AsyncIterator<Uint8Array, undefined>;
  #format: (at: number) => string = String;
  #at = 0;
  #length = 0;

  constructor(private readonly array: OutgoingArray) {
    this.#pieces = array.pieces()[Symbol.asyncIterator]();
  }

  get isSpent(): boolean {
    return this.#at === this.#length;
  }

  async advance(): Promise<void> {
    const bytes = (await this.#pieces.next()).value as Uint8Array;
    const { dtype } = this.array;
    [this.#format, this.#at, this.#length] = [valueFormatter(dtype, bytes), 0, bytes.length / bytesOf(dtype)];
  }

  take(): string {
    return this.#format(this.#at++);
  }
}

async function* entryChunks(arrays: readonly OutgoingArray[], shape: readonly number[]): AsyncGenerator<string> {
  const [indptr, indices, data] = arrays.map((array) => new Cursor(array));
  const {
    dtype,
    shape: [count],
  } = arrays[2];
  let text = `%%MatrixMarket matrix coordinate ${fieldOf(dtype)} general\n${shape.join(" ")} ${count}\n`;
  for (let [row, entry] = [0, 0]; entry < count; row++) {
    if (indptr.isSpent) await indptr.advance();
    for (const end = Number(indptr.take()); entry < end; entry++) {
      if (indices.isSpent) await indices.advance();
      if (data.isSpent) await data.advance();
      text += `${row} ${Number(indices.take()) + 1} ${data.take()}\n`;
      if (text.length < CHUNK_CHARACTERS) continue;
      yield text;
      text = "";
    }
  }
  yield text;
}

/** The format goes by columns, so the array is first put together. */
async function* arrayChunks(array: OutgoingArray): AsyncGenerator<string> {
  const {
    dtype,
    shape: [rows, columns],
  } = array;
  const whole = new Uint8Array(rows * columns * bytesOf(dtype));
  let filled = 0;
  for await (const piece of array.pieces()) whole.set(piece, (filled += piece.length) - piece.length);
  const format = valueFormatter(dtype, whole);
  let text = `%%MatrixMarket matrix array ${fieldOf(dtype)} general\n${rows} ${columns}\n`;
  for (let at = 0; at < rows * columns; at++) {
    text += `${format((at % rows) * columns + Math.floor(at / rows))}\n`;
    if (text.length < CHUNK_CHARACTERS) continue;
    yield text;
    text = "";
  }
  yield text;
}

export const write: Writer = ({ file, arrays, sparseShape }) => {
  if (sparseShape) return file.write(entryChunks(arrays, sparseShape));
  if (arrays[0].shape.length === 2) return file.write(arrayChunks(arrays[0]));
  throw new TensorcError(`a Matrix Market file holds a matrix, but this has shape ${formatShape(arrays[0].shape)}`);
};
