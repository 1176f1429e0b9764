/** Makes a tensor from JavaScript's values. */
import {
  type ArrayOf,
  type DType,
  bytesOf,
  dtypeNames,
  dtypes,
  integerRange,
  isBigInteger,
  isComplex,
  isInexact,
} from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { type Box, copyRegion, regionOf, shardBox, slab, wholeBox } from "../arrays/box.js";
import { bytesIn } from "../arrays/elements.js";
import { describe, formatShape } from "../arrays/format.js";
import { elementCount, shardLength, shardStart } from "../arrays/shard.js";
import { redistribute, siteOf } from "../collectives/primitives.js";
import { allocate, checkDTypeOn } from "../devices/allocate.js";
import { type Placement, type Storage, release } from "../devices/device.js";
import { communicatorOf } from "../ranks/world.js";
import { deviceOrDefault } from "../targets/registry.js";
import { defaultFloat, type Defaulted } from "./default-float.js";
import { stagingDevice, storeOn } from "./host-copies.js";
import type { DTypeOf, RankOf } from "./inferred.js";
import { type PartType, joinParts } from "./join-parts.js";
import {
  type CreationOptions,
  checkAxis,
  checkDType,
  checkOptions,
  checkRank,
  checkSplit,
  creationOptions,
} from "./options.js";
import { Tensor } from "./tensor.js";

type Scalar = number | bigint | boolean;
export type TensorData = Scalar | ArrayOf | Uint8ClampedArray | readonly TensorData[];

export interface TensorOptions<D extends DType = DType> extends CreationOptions<D> {
  /** The shape to give the elements, which are taken in row-major order. */
  readonly shape?: readonly number[];
  /** Says that the data is this rank's part, of any length along this axis. Then `shape` is the part's. */
  readonly isSplit?: number | null;
}

/** Elements on the host. */
export interface HostArray {
  readonly dtype: DType;
  readonly shape: readonly number[];
  readonly data: ArrayOf;
  readonly defaulted?: Defaulted;
}

const isTypedArray = (data: unknown): data is ArrayOf => ArrayBuffer.isView(data) && !(data instanceof DataView);
const isList = (data: unknown): data is ArrayLike<unknown> => Array.isArray(data) || isTypedArray(data);

function shapeOfNested(data: unknown): number[] {
  const shape: number[] = [];
  for (let level = data; isList(level); level = level[0]) checkRank(shape.push(level.length));
  return shape;
}

function flatten(data: unknown, shape: readonly number[]): Scalar[] {
  const flat: Scalar[] = [];
  const path: number[] = [];
  const visit = (item: unknown): void => {
    const place = (): string => `data${path.map((at) => `[${at}]`).join("")}`;
    if (path.length === shape.length && !isList(item)) {
      if (typeof item === "number" || typeof item === "bigint" || typeof item === "boolean")
        return void flat.push(item);
      throw new TensorcError(`a tensor holds numbers, bigints or booleans, but ${place()} is ${describe(item)}`);
    }
    if (!isList(item) || item.length !== shape[path.length]) {
      const found = isList(item) ? `has length ${item.length}` : `is ${describe(item)}`;
      throw new TensorcError(`the data is ragged: its shape starts as ${formatShape(shape)}, but ${place()} ${found}`);
    }
    const depth = path.length;
    for (let at = 0; at < item.length; at++) {
      path[depth] = at;
      visit(item[at]);
    }
    path.length = depth;
  };
  visit(data);
  return flat;
}

const holdsTypedArray = (data: unknown): boolean =>
  Array.isArray(data) ? holdsTypedArray(data[0]) : isTypedArray(data);

function naturalDType(data: unknown, flat: ArrayLike<Scalar>): DType {
  let first = data;
  while (Array.isArray(first)) first = first[0];
  if (isTypedArray(first)) {
    return dtypeNames.find((name) => name !== "bool" && first instanceof dtypes[name].array) ?? "uint8";
  }
  const some = (type: string): boolean => Array.prototype.some.call(flat, (item) => typeof item === type);
  return flat.length === 0 || some("number") ? defaultFloat() : some("bigint") ? "int64" : "bool";
}

/** Converts one value. A fraction is truncated, but a value that does not fit is refused rather than changed. */
function converterTo(dtype: DType): (item: Scalar) => number | bigint {
  if (dtype === "bool") return (item) => Number(Number(item) !== 0);
  if (isInexact(dtype)) return Number;
  const [low, high] = integerRange(dtype);
  return (item) => {
    const whole = typeof item === "bigint" ? item : Math.trunc(Number(item));
    if (!(whole >= low && whole <= high)) throw new TensorcError(`${describe(item)} does not fit in ${dtype}`);
    return isBigInteger(dtype) ? BigInt(whole) : Number(whole);
  };
}

/** Checks and converts the data. The result may share its memory. */
export function toHostArray(data: unknown, options: Pick<TensorOptions, "dtype" | "shape">): HostArray {
  const nestedShape = shapeOfNested(data);
  const flat: ArrayLike<Scalar> = isTypedArray(data) ? data : flatten(data, nestedShape);
  const dtype = options.dtype === undefined ? naturalDType(data, flat) : checkDType(options.dtype);
  // A typed array holds complex numbers as interleaved parts. Plain numbers are real parts.
  const isInterleaved = isComplex(dtype) && isTypedArray(data);
  const count = isInterleaved ? flat.length / 2 : flat.length;
  const shape: unknown = options.shape ?? (isInterleaved ? [Math.floor(count)] : nestedShape);
  if (!Array.isArray(shape) || !shape.every((size) => Number.isSafeInteger(size) && size >= 0)) {
    const given = Array.isArray(shape) ? formatShape(shape) : describe(shape);
    throw new TensorcError(`a shape is a list of whole numbers that are not negative, but this is ${given}`);
  }
  checkRank(shape.length);
  const sizes = [...(shape as number[])];
  if (elementCount(sizes) !== count) {
    throw new TensorcError(
      `the shape ${formatShape(sizes)} has ${elementCount(sizes)} elements, but the data has ${count}`,
    );
  }
  const { array } = dtypes[dtype];
  if (dtype !== "bool" && data instanceof array) return { dtype, shape: sizes, data: data as ArrayOf };
  const stride = isComplex(dtype) && !isInterleaved ? 2 : 1;
  const converted = new array(flat.length * stride);
  const convert = converterTo(dtype);
  for (let at = 0; at < flat.length; at++) converted[at * stride] = convert(flat[at]);
  if (options.dtype !== undefined || dtype !== "float32" || holdsTypedArray(data))
    return { dtype, shape: sizes, data: converted };
  const isExact = converted.every((element, at) => Object.is(element, flat[at]));
  return { dtype, shape: sizes, data: converted, defaulted: isExact ? "exact" : "rounded" };
}

/** A tensor from the whole array, which every rank has. It keeps only this rank's part. */
export function upload({ dtype, shape, data }: HostArray, split: number | null, placement: Placement): Tensor {
  const { device, comm } = placement;
  checkDTypeOn(device, dtype);
  if (split === null || comm.size === 1) return new Tensor(dtype, shape, split, placement, store(data, placement));
  if (device.remote) return viaHost(placement, (staging) => upload({ dtype, shape, data }, split, staging));
  const part = shardBox(shape, split, comm.rank, comm.size);
  const length = elementCount(part.length) * bytesOf(dtype);
  const storage = allocate(device, length);
  copyRegion(
    regionOf(bytesIn(data), wholeBox(shape), part, bytesOf(dtype)),
    regionOf(device.bytesOf(storage, length), part, part, bytesOf(dtype)),
  );
  return new Tensor(dtype, shape, split, placement, storage);
}

const store = (data: ArrayOf, { device }: Placement): Storage => storeOn(device, bytesIn(data));

/** Makes a tensor on the host, and moves it to a GPU. */
function viaHost({ device, comm }: Placement, make: (staging: Placement) => Tensor): Tensor {
  const staged = make({ device: stagingDevice, comm });
  const moved = staged.to(device.name);
  staged.dispose();
  return moved;
}

/** A split tensor from this rank's part of the standard cut of `length` rows. It does not communicate. */
export function uploadShard(part: HostArray, split: number, length: number, placement: Placement): Tensor {
  const { rank, size } = placement.comm;
  if (part.shape[split] !== shardLength(length, rank, size)) {
    throw new RangeError(`${part.shape[split]} rows are not the share of rank ${rank} in ${length}`);
  }
  return new Tensor(part.dtype, part.shape.with(split, length), split, placement, store(part.data, placement));
}

/**
 * A split tensor from a part of any length on each rank, rebalanced to the standard cut. It blocks. If `readPart`
 * throws on any rank, or the parts do not fit together, all ranks throw.
 */
function uploadParts(readPart: () => { part: HostArray; split: number }, placement: Placement): Tensor {
  const { device, comm } = placement;
  if (device.remote) return viaHost(placement, (staging) => uploadParts(readPart, staging));
  const doing = "making a tensor from each rank's part";
  let held!: Storage;
  const { dtype, shape, split, starts } = joinParts(
    comm.allGatherJsonSync(doing, (): PartType => {
      const { part, split } = readPart();
      held = store(part.data, placement);
      return { dtype: part.dtype, shape: part.shape, split };
    }),
  );
  const have = (rank: number): Box => slab(shape, split, starts[rank], starts[rank + 1] - starts[rank]);
  const want = (rank: number): Box => shardBox(shape, split, rank, comm.size);
  if (starts.every((start, rank) => start === shardStart(shape[split], rank, comm.size))) {
    return new Tensor(dtype, shape, split, placement, held);
  }
  const storage = allocate(device, elementCount(want(comm.rank).length) * bytesOf(dtype));
  redistribute(siteOf(placement, doing, []), held, storage, bytesOf(dtype), have, want).wait();
  release(device, held);
  return new Tensor(dtype, shape, split, placement, storage);
}

export const tensorOptions: readonly string[] = [...creationOptions, "shape", "isSplit"];

/**
 * A tensor with a copy of `data`. Numbers give `float32`, bigints `int64`, booleans `bool`, and a typed array keeps
 * its type.
 * @example
 * const x = tensor([[1, 2], [3, 4]], { split: 0 });
 */
export function tensor<Data extends TensorData, D extends DType = never, const Shape extends readonly number[] = never>(
  data: Data,
  options?: TensorOptions<D> & { readonly shape?: Shape },
): Tensor<DTypeOf<Data, D>, RankOf<Data, D, Shape>>;
export function tensor(data: TensorData, options: TensorOptions = {}): Tensor {
  checkOptions("tensor", options, tensorOptions);
  const placement = { device: deviceOrDefault(options.device), comm: communicatorOf(options.comm) };
  const { split = null, isSplit = null } = options;
  if (isSplit === null) {
    const array = toHostArray(data, options);
    const made = upload(array, checkSplit(split, array.shape.length), placement);
    made.defaulted = array.defaulted;
    return made;
  }
  return uploadParts(() => {
    if (split !== null)
      throw new TensorcError("tensor takes split, for the whole data, or isSplit, for a part, but not both");
    const part = toHostArray(data, options);
    return { part, split: checkAxis(isSplit, part.shape.length, "isSplit") };
  }, placement);
}
