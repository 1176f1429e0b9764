/** Reads this rank's part of binary arrays, a window at a time. All binary formats end up here. */
import { type DType, bytesOf } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { formatShape } from "../../runtime/arrays/format.js";
import { elementCount } from "../../runtime/arrays/shard.js";
import { checkRank, checkSplit } from "../../runtime/tensors/options.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { columnMajorWriter } from "./column-major.js";
import { type ElementType, checkConversion, convert, decode, dtypeOf, storedBytesOf } from "./element-type.js";
import type { LoadRequest } from "./format.js";
import { type Content, cutShort } from "./input.js";
import { Runs, blankTensor, checkFitsInMemory, copyBytes, windowOf } from "./part.js";

const WINDOW_BYTES = 2 ** 23;
/** Reading past fewer of other ranks' bytes than this is quicker than asking for each run. */
const LONG_GAP_BYTES = 2 ** 16;

export interface ArrayHeader {
  readonly element: ElementType;
  readonly shape: readonly number[];
  readonly isColumnMajor?: boolean;
}

/** An array in a file, whose header has been read and checked. */
export interface StoredArray extends ArrayHeader {
  /** How much to read at once, if the usual would be slow. */
  readonly windowBytes?: number;
  /** Fills `into` from the element at `first`, in the file's order. Calls come in that order too. */
  read(first: number, into: Uint8Array): Promise<void>;
  verify?(): Promise<void>;
}

export function storedBytes({ element, shape }: ArrayHeader): number {
  checkRank(shape.length);
  if (!shape.every((size) => Number.isSafeInteger(size) && size >= 0)) {
    throw new TensorcError(`its header gives the shape ${formatShape(shape)}, which no array can have`);
  }
  return elementCount(shape) * storedBytesOf(element);
}

/** The array whose elements follow each other from `start`. The content must be long enough. */
export async function arrayAt(content: Content, start: number, header: ArrayHeader): Promise<StoredArray> {
  const needed = storedBytes(header);
  const found = (await content.measure(start + needed)) - start;
  if (found < needed) {
    const claim = `${header.element.type} ${formatShape(header.shape)}, which takes ${needed} bytes`;
    throw new TensorcError(`the file is cut short or damaged: its header claims ${claim}, but ${found} follow`);
  }
  return {
    ...header,
    async read(first, into) {
      const filled = await content.read(start + first * storedBytesOf(header.element), into);
      if (filled < into.length) throw cutShort("the middle of its data");
    },
    verify: () => content.verify(),
  };
}

/** What this rank will read of an array. Making one allocates nothing. */
export interface ReadPlan {
  readonly array: StoredArray;
  readonly dtype: DType;
  readonly split: number | null;
  /** In the file's order. */
  readonly runs: Runs;
  readonly bytes: number;
}

export function planRead(array: StoredArray, axis: unknown, { options, placement: { comm } }: LoadRequest): ReadPlan {
  const { shape, isColumnMajor } = array;
  const dtype = options.dtype ?? dtypeOf(array.element);
  checkConversion(dtypeOf(array.element), dtype);
  const split = checkSplit(axis, shape.length);
  const storedSplit = isColumnMajor && split !== null ? shape.length - 1 - split : split;
  const runs = new Runs(isColumnMajor ? shape.toReversed() : shape, storedSplit, comm.rank, comm.size);
  return { array, dtype, split, runs, bytes: runs.total * bytesOf(dtype) };
}

export async function readArray(array: StoredArray, request: LoadRequest): Promise<Tensor> {
  const plan = planRead(array, request.options.split, request);
  checkFitsInMemory(plan.bytes);
  return carryOut(plan, request);
}

export async function carryOut({ array, dtype, split, runs }: ReadPlan, request: LoadRequest): Promise<Tensor> {
  const tensor = blankTensor(dtype, array.shape, split, request.placement);
  const size = storedBytesOf(array.element);
  const window = Math.ceil((array.windowBytes ?? WINDOW_BYTES) / size);
  const skipsGaps = runs.length === runs.total || (runs.period - runs.length) * size >= LONG_GAP_BYTES;
  const transpose = array.isColumnMajor && tensor.ndim > 1 ? columnMajorWriter(tensor) : undefined;
  const isReadInPlace = skipsGaps && !transpose && array.element.type === dtype;
  const scratch = new Uint8Array(isReadInPlace ? 0 : Math.min(window, elementCount(array.shape)) * size);

  for (let done = 0; done < runs.total;) {
    const start = runs.positionOf(done);
    const last = skipsGaps ? done - (done % runs.length) + runs.length - 1 : runs.total - 1;
    const end = Math.min(start + window, runs.positionOf(last) + 1);
    const count = runs.countBefore(end) - done;
    const bytes = isReadInPlace ? windowOf(tensor, done, count) : scratch.subarray(0, (end - start) * size);
    await array.read(start, bytes);
    if (count < end - start) {
      runs.forEachIn(start, end, (from, to, length) => copyBytes(bytes, from * size, bytes, to * size, length * size));
    }
    const elements = convert(decode(array.element, bytes.subarray(0, count * size)), dtypeOf(array.element), dtype);
    if (transpose) transpose(elements);
    else if (!isReadInPlace) windowOf(tensor, done, count).set(elements);
    done += count;
    request.progress(done / runs.total);
  }
  await array.verify?.();
  return tensor;
}
