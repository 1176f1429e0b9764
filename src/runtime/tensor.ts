import { type ArrayOf, type DType, bytesOf } from "../ir/dtype.js";
import { TensorcError } from "../ir/error.js";
import { copyRegion, regionOf, shardBox, wholeBox } from "./box.js";
import { redistribute, siteOf } from "./collectives.js";
import { type Device, type Storage, type TargetName, release, retain } from "./device.js";
import { allocate, deviceNamed } from "./devices.js";
import { type Item, type Nested, itemAt, nest, viewAs } from "./elements.js";
import { formatElements, formatShape } from "./format.js";
import { elementCount, shardLength, shardStart } from "./shard.js";
import { type Communicator, alone } from "./world.js";

/** Where a tensor lives. */
export interface Placement {
  readonly device: Device;
  readonly comm: Communicator;
}

declare const traits: unique symbol;

/**
 * Carries a tensor's dtype and rank for the type checker. As parameters of a method they are compared both ways:
 * a tensor of unknown dtype fits any, and only one that is known to differ is refused.
 */
export interface Traits<D, Rank> {
  [traits]?(dtype: D, rank: Rank): void;
}

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- merges into the class
export interface Tensor<D extends DType = DType, Rank extends number = number> extends Traits<D, Rank> {}

type Typed<D> = Traits<D, never>;

/** A dense array on a device. The library adds its functions as methods. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-unused-vars
export class Tensor<D extends DType = DType, Rank extends number = number> {
  #storage: Storage | undefined;
  #placement: Placement;
  readonly #identity: number;

  /** @internal It takes over one hold on `storage`. Users call `tensor()`. */
  constructor(
    readonly dtype: DType,
    readonly shape: readonly number[],
    /** The axis that is spread over the ranks, or null if each rank holds the whole. */
    readonly split: number | null,
    placement: Placement,
    storage: Storage | undefined,
  ) {
    Object.freeze(shape);
    this.#placement = placement;
    this.#storage = storage;
    this.#identity = split === null || !storage || placement.comm.size === 1 ? 0 : placement.comm.nameTensor();
  }

  /** @internal The same on all ranks for the parts of one split tensor, and 0 for any other. */
  get identity(): number {
    return this.#identity;
  }

  /** @internal */
  get placement(): Placement {
    const { device, comm } = this.#placement;
    if (comm.current !== comm) this.#placement = { device, comm: comm.current };
    return this.#placement;
  }

  /** @internal This rank's part. */
  get storage(): Storage {
    if (!this.#storage) throw new TensorcError("this tensor was disposed, and can no longer be used");
    return this.#storage;
  }

  /** @internal Takes on the elements of a tensor of the same dtype, shape, split and placement. */
  adopt(other: Tensor): void {
    const storage = retain(other.storage);
    this.dispose();
    this.#storage = storage;
  }

  get ndim(): number {
    return this.shape.length;
  }

  /** The number of elements. */
  get size(): number {
    return elementCount(this.shape);
  }

  get device(): TargetName {
    return this.placement.device.name;
  }

  get comm(): Communicator {
    return this.placement.comm;
  }

  /** The shape of this rank's part. */
  get localShape(): readonly number[] {
    const { rank, size } = this.comm;
    return this.split === null
      ? this.shape
      : this.shape.with(this.split, shardLength(this.shape[this.split], rank, size));
  }

  #localBytes(): Uint8Array {
    const { storage } = this;
    return this.placement.device.bytesOf(storage, elementCount(this.localShape) * bytesOf(this.dtype));
  }

  #isSpread(): boolean {
    return this.split !== null && this.comm.size > 1;
  }

  /** Every rank's part, put together on the host. */
  #gather(): Uint8Array {
    const { dtype, shape, split, storage, placement } = this;
    const { device, comm } = placement;
    const length = this.size * bytesOf(dtype);
    const whole = allocate(device, length);
    const site = siteOf(placement, `reading a split tensor (${dtype} ${formatShape(shape)})`, [this]);
    const have = (rank: number) => shardBox(shape, split, rank, comm.size);
    redistribute(site, storage, whole, bytesOf(dtype), have, () => wholeBox(shape)).wait();
    const bytes = device.bytesOf(whole, length).slice();
    release(device, whole);
    return bytes;
  }

  /** @internal This rank's part, as a tensor that no other rank knows of. */
  ownPart(): Tensor {
    const placement = { device: this.placement.device, comm: alone };
    return new Tensor(this.dtype, [...this.localShape], null, placement, retain(this.storage));
  }

  /** @internal The same tensor under another split, without compiling anything. */
  redistributed(split: number | null): Tensor {
    const { dtype, shape, placement } = this;
    const { device, comm } = placement;
    if (comm.size === 1) return new Tensor(dtype, shape, split, placement, retain(this.storage));
    const cutOn = (axis: number | null) => (rank: number) => shardBox(shape, axis, rank, comm.size);
    if (this.split === null) {
      const [whole, part] = [wholeBox(shape), cutOn(split)(comm.rank)];
      const length = elementCount(part.length) * bytesOf(dtype);
      const storage = allocate(device, length);
      copyRegion(
        regionOf(this.#localBytes(), whole, part, bytesOf(dtype)),
        regionOf(device.bytesOf(storage, length), part, part, bytesOf(dtype)),
      );
      return new Tensor(dtype, shape, split, placement, storage);
    }
    const storage = allocate(device, elementCount(cutOn(split)(comm.rank).length) * bytesOf(dtype));
    const site = siteOf(placement, `re-splitting a tensor (${dtype} ${formatShape(shape)})`, [this]);
    redistribute(site, this.storage, storage, bytesOf(dtype), cutOn(this.split), cutOn(split)).wait();
    return new Tensor(dtype, shape, split, placement, storage);
  }

  /** The same tensor on another device. */
  to(name: TargetName): this {
    const device = deviceNamed(name);
    const bytes = this.#localBytes();
    const storage = allocate(device, bytes.length);
    device.bytesOf(storage, bytes.length).set(bytes);
    return new Tensor(this.dtype, this.shape, this.split, { device, comm: this.comm }, storage) as this;
  }

  /** Waits until the tensor is computed, and throws any error that was found in its data. */
  async ready(): Promise<this> {
    void this.storage;
    return this;
  }

  /** A copy of this rank's part, flat and row-major. */
  localDataSync<T extends DType>(this: Tensor & Typed<T>): ArrayOf<T> {
    return viewAs(this.dtype, this.#localBytes().slice());
  }

  /** A copy of the whole tensor, flat and row-major. If it is split, all ranks must ask for it. */
  dataSync<T extends DType>(this: Tensor & Typed<T>): ArrayOf<T> {
    return this.#isSpread() ? viewAs(this.dtype, this.#gather()) : this.localDataSync();
  }

  /** The whole tensor as nested arrays. */
  toArraySync<T extends DType>(this: Tensor & Typed<T>): Item<T>[] & Nested<Item<T>>[][] {
    return nest(this.dtype, this.dataSync(), this.shape) as Item<T>[] & Nested<Item<T>>[][];
  }

  /** The only element. */
  itemSync<T extends DType>(this: Tensor & Typed<T>): Item<T> {
    void this.storage;
    if (this.size !== 1) {
      throw new TensorcError(`item() needs a tensor of one element, but its shape is ${formatShape(this.shape)}`);
    }
    return itemAt(this.dtype, this.dataSync(), 0) as Item<T>;
  }

  /** Every element, as text. */
  formatSync(): string {
    return formatElements(this.dtype, this.dataSync(), this.shape, false);
  }

  async localData<T extends DType>(this: Tensor & Typed<T>): Promise<ArrayOf<T>> {
    return this.localDataSync<T>();
  }

  async data<T extends DType>(this: Tensor & Typed<T>): Promise<ArrayOf<T>> {
    return this.dataSync<T>();
  }

  async toArray<T extends DType>(this: Tensor & Typed<T>): Promise<Item<T>[] & Nested<Item<T>>[][]> {
    return this.toArraySync<T>();
  }

  async item<T extends DType>(this: Tensor & Typed<T>): Promise<Item<T>> {
    return this.itemSync<T>();
  }

  async format(): Promise<string> {
    return this.formatSync();
  }

  /** Frees the memory now, which the collector would do later. */
  dispose(): void {
    if (this.#storage) release(this.placement.device, this.#storage);
    this.#storage = undefined;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Shape, dtype, split, and the elements that this rank has at hand. It never communicates or waits. */
  toString(): string {
    const head = `Tensor ${this.dtype} ${formatShape(this.shape)}${this.split === null ? "" : `, split ${this.split}`}`;
    if (!this.#storage) return `${head}, disposed`;
    const elements = formatElements(this.dtype, viewAs(this.dtype, this.#localBytes()), this.localShape, true);
    return `${head}, on ${this.device}${this.#isSpread() ? `; ${this.#describePart()}` : ""}\n${elements}`;
  }

  #describePart(): string {
    const { rank, size } = this.comm;
    const axis = this.split as number;
    const start = shardStart(this.shape[axis], rank, size);
    const range = `${start}:${start + this.localShape[axis]}`;
    return `rank ${rank} of ${size} holds ${formatShape(this.shape.map((_, at) => (at === axis ? range : ":")))}`;
  }

  /** JavaScript's own operators would turn a tensor into NaN or text without a word. */
  valueOf(): never {
    throw new TensorcError(
      "operators work on tensors only in .tensor.ts files",
      undefined,
      "Here, call a function or a method, such as add(a, b) or a.add(b).",
    );
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  get [Symbol.toStringTag](): string {
    return "Tensor";
  }
}
