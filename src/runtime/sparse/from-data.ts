/** Makes a sparse matrix from JavaScript's values. Everything is checked here, so no kernel meets a bad index. */
import { platform } from "#platform";
import type { DType } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { describe, formatShape } from "../arrays/format.js";
import { shardLength, shardStart } from "../arrays/shard.js";
import { type Communicator, communicatorOf } from "../ranks/world.js";
import { deviceOrDefault } from "../targets/registry.js";
import { type HostArray, type TensorData, toHostArray } from "../tensors/from-data.js";
import { type CreationOptions, checkOptions, creationOptions } from "../tensors/options.js";
import { Tensor } from "../tensors/tensor.js";
import { type HostRows, type Indices, type RowRange, fromCompressed, fromDense, fromTriplets } from "./host-rows.js";
import type { CsrMatrix } from "./matrix.js";
import { uploadRows } from "./upload.js";

type IndexList = ArrayLike<number> | ArrayLike<bigint> | Tensor;
type Shaped = { readonly data: TensorData | Tensor; readonly shape: readonly number[] };

/** Compressed rows, as SciPy has them. */
export type CsrParts = Shaped & { readonly indptr: IndexList; readonly indices: IndexList };
/** Each entry's row, column and value, in any order. */
export type Triplets = Shaped & { readonly rows: IndexList; readonly cols: IndexList };

export interface CsrOptions<D extends DType = DType> extends CreationOptions<D> {
  /** 0 says that the source is this rank's own rows, of any number. Then `shape` is theirs, and rows count from 0. */
  readonly isSplit?: 0 | null;
}

export const csrOptions: readonly string[] = [...creationOptions, "isSplit"];

export function checkRowSplit(split: unknown, what = "split"): 0 | null {
  if (split === undefined || split === null) return null;
  if (split === 0) return 0;
  throw new TensorcError(
    `a sparse matrix is split only by rows, so ${what} must be 0 or null, but it is ${describe(split)}`,
  );
}

/** The rows that a rank keeps of so many. */
export const rowsKept = (rows: number, split: 0 | null, { rank, size }: Communicator): RowRange =>
  split === null ? [0, rows] : [shardStart(rows, rank, size), shardLength(rows, rank, size)];

export function checkMatrixShape(shape: unknown): readonly [number, number] {
  if (!Array.isArray(shape) || shape.length !== 2 || !shape.every((size) => Number.isSafeInteger(size) && size >= 0)) {
    const given = Array.isArray(shape) ? formatShape(shape) : describe(shape);
    throw new TensorcError(
      `a sparse matrix has two dimensions, each a whole number from 0 up, but its shape is ${given}`,
    );
  }
  return [shape[0] as number, shape[1] as number];
}

/** Even an empty row takes memory. */
export function checkRowsFit([, count]: RowRange): void {
  if (8 * count <= platform.memoryLimit()) return;
  throw new TensorcError(`the offsets of ${count} rows need more memory than this machine has`);
}

/** Whole numbers from 0 up to but without `limit`. `range` completes "… is out of range for". */
function indicesOf(name: string, given: unknown, limit: number, range: string): Indices {
  const isVector = given instanceof Tensor ? given.ndim === 1 : Array.isArray(given) || ArrayBuffer.isView(given);
  if (!isVector) throw new TensorcError(`${name} must be a list of whole numbers, but it is ${describe(given)}`);
  const list = (given instanceof Tensor ? given.dataSync() : given) as ArrayLike<unknown>;
  const numbers = list instanceof Int32Array ? list : new Float64Array(list.length);
  for (let at = 0; at < list.length; at++) {
    const index = typeof list[at] === "bigint" ? Number(list[at]) : (list[at] as number);
    if (!Number.isInteger(index)) throw new TensorcError(`${name}[${at}] is ${describe(index)}, not a whole number`);
    if (index < 0 || index >= limit) throw new TensorcError(`${name}[${at}] is ${index}, out of range for ${range}`);
    if (numbers !== list) numbers[at] = index;
  }
  return numbers;
}

function valuesOf(data: unknown, dtype: DType | undefined): HostArray {
  if (!(data instanceof Tensor)) return toHostArray(data, { dtype });
  const own = { dtype: data.dtype, shape: data.shape, data: data.dataSync() };
  if (dtype === undefined || dtype === own.dtype) return own;
  throw new TensorcError(`data is a tensor of ${own.dtype}, but dtype is ${describe(dtype)}`, undefined, "Use astype.");
}

export function checkIndptr(given: unknown, rows: number, entries: number): Indices {
  const indptr = indicesOf("indptr", given, Infinity, "an offset");
  const refuse = (problem: string): never => {
    throw new TensorcError(`indptr ${problem}`);
  };
  if (indptr.length !== rows + 1) refuse(`has length ${indptr.length}, but ${rows} rows need ${rows + 1} offsets`);
  if (indptr[0] !== 0) refuse(`must start at 0, but it starts at ${indptr[0]}`);
  for (let row = 0; row < rows; row++) {
    if (indptr[row + 1] < indptr[row]) refuse(`falls from ${indptr[row]} to ${indptr[row + 1]} at row ${row}`);
  }
  return indptr[rows] === entries ? indptr : refuse(`ends at ${indptr[rows]}, but there are ${entries} entries`);
}

/** Checks the whole source, and gives the rows that `keep` picks. */
export function readRows(source: unknown, dtype: DType | undefined, keep: (rows: number) => RowRange): HostRows {
  if (Array.isArray(source) || ArrayBuffer.isView(source) || typeof source !== "object" || source === null) {
    const dense = toHostArray(source, { dtype });
    const shape = checkMatrixShape(dense.shape);
    return fromDense({ dtype: dense.dtype, shape, values: dense.data }, keep(shape[0]));
  }
  const fields = source as Partial<CsrParts & Triplets>;
  const isCompressed = "indptr" in fields;
  if (isCompressed === "rows" in fields) {
    const forms = "nested arrays, a tensor, { indptr, indices, data, shape } or { rows, cols, data, shape }";
    throw new TensorcError(`a sparse matrix is made from ${forms}, but this is ${describe(source)}`);
  }
  const shape = checkMatrixShape(fields.shape);
  checkRowsFit(keep(shape[0]));
  const name = isCompressed ? "indices" : "cols";
  const columns = indicesOf(name, fields[name], shape[1], `${shape[1]} columns`);
  const data = valuesOf(fields.data, dtype);
  if (data.shape.length !== 1 || data.shape[0] !== columns.length) {
    throw new TensorcError(`${name} has length ${columns.length}, but data has shape ${formatShape(data.shape)}`);
  }
  const entries = { dtype: data.dtype, shape, columns, values: data.data };
  if (isCompressed)
    return fromCompressed(entries, checkIndptr(fields.indptr, shape[0], columns.length), keep(shape[0]));
  const rows = indicesOf("rows", fields.rows, shape[0], `${shape[0]} rows`);
  if (rows.length !== columns.length) {
    throw new TensorcError(`rows has length ${rows.length}, but cols has length ${columns.length}`);
  }
  return fromTriplets(entries, rows, keep(shape[0]));
}

/** A sparse matrix from nested arrays, compressed rows or triplets. Entries that share a place add up. */
export function csrMatrix<D extends DType = DType>(
  source: TensorData | CsrParts | Triplets,
  options: CsrOptions<D> = {},
): CsrMatrix<D> {
  checkOptions("csrMatrix", options, csrOptions);
  const placement = { device: deviceOrDefault(options.device), comm: communicatorOf(options.comm) };
  const read = (): HostRows => {
    const [split, isSplit] = [checkRowSplit(options.split), checkRowSplit(options.isSplit, "isSplit")];
    if (split === 0 && isSplit === 0) {
      throw new TensorcError("csrMatrix takes split, for the whole matrix, or isSplit, for some rows, but not both");
    }
    return readRows(source, options.dtype, (rows) => rowsKept(rows, split, placement.comm));
  };
  return uploadRows(read, (options.split ?? options.isSplit ?? null) === null ? null : 0, placement);
}
