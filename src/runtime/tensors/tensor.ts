import type { ArrayOf, DType } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { type Item, type Nested, itemAt, nest, viewAs } from "../arrays/elements.js";
import { formatElements, formatShape } from "../arrays/format.js";
import { elementCount, shardLength, shardStart } from "../arrays/shard.js";
import { DeferredError } from "../devices/deferred-error.js";
import { type Device, type Placement, type Storage, type TargetName, release, retain } from "../devices/device.js";
import { enqueue, isQueueBusy, jobOf } from "../devices/queue.js";
import { type Communicator, alone } from "../ranks/world.js";
import { refuseUncompiledCaller } from "../system/uncompiled.js";
import { deviceNamed } from "../targets/registry.js";
import { refusingBrackets } from "./brackets.js";
import type { Defaulted } from "./default-float.js";
import { stagingDevice } from "./host-copies.js";
import { type Labels, isFar, isSpread, localBytes, moved, redistributed, whenOnHost, whenRead } from "./relocate.js";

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
  #deferredError: DeferredError | undefined;
  /** How many queued jobs have yet to give it its elements. */
  #expected = 0;
  #isDisposed = false;
  readonly #identity: number;
  #defaulted: Defaulted | undefined;

  /** @internal It takes over one hold on `storage`. Users call `tensor()`. */
  constructor(
    readonly dtype: DType,
    /** On `webgpu`, a size that depends on data is NaN until `ready()` resolves. */
    readonly shape: readonly number[],
    /** The axis that is spread over the ranks, or null if each rank holds the whole. */
    readonly split: number | null,
    placement: Placement,
    storage: Storage | undefined,
    deferredError?: DeferredError,
  ) {
    Object.freeze(shape);
    this.#placement = placement;
    this.#storage = storage;
    this.#deferredError = deferredError;
    // What a queued job makes comes at a different point of the main program on each rank.
    const isNamed =
      split !== null &&
      storage &&
      placement.comm.size > 1 &&
      !isQueueBusy() &&
      !placement.device.remote?.isAsynchronous;
    this.#identity = isNamed ? placement.comm.nameTensor() : 0;
  }

  /** @internal The same on all ranks for the parts of one split tensor, and 0 for any other. */
  get identity(): number {
    return this.#identity;
  }

  /** @internal Set if it has single precision for want of anything else. */
  get defaulted(): Defaulted | undefined {
    return this.#defaulted;
  }

  set defaulted(how: Defaulted | undefined) {
    this.#defaulted = how;
  }

  /** @internal */
  get placement(): Placement {
    const { device, comm } = this.#placement;
    if (comm.current !== comm) this.#placement = { device, comm: comm.current };
    return this.#placement;
  }

  /** @internal This rank's part. */
  get storage(): Storage {
    this.throwIfUnavailable();
    return this.#storage as Storage;
  }

  /** @internal Throws if it was disposed, has failed or is pending. */
  throwIfUnavailable(): void {
    if (this.#storage && this.#expected === 0) return;
    if (this.#isDisposed) throw new TensorcError("this tensor was disposed, and can no longer be used");
    this.#deferredError?.throwIfFailed();
    throw new TensorcError(
      "this tensor's elements are still on their way from the GPU",
      undefined,
      "Await x.ready() first.",
    );
  }

  /** @internal Whether a queued job has yet to give it its elements. */
  get isPending(): boolean {
    return this.#expected > 0;
  }

  /** @internal */
  get deferredError(): DeferredError | undefined {
    return this.#deferredError;
  }

  /** @internal It is pending until, after all that is queued now, it takes over the tensor that `make` gives. */
  expect(make: () => Tensor | Promise<Tensor>): this {
    this.#expected++;
    const arrive = async (): Promise<void> => {
      try {
        const made = await make();
        this.#replace(made.storage, made.#deferredError);
        Object.assign(this, { shape: made.shape });
      } catch (error) {
        const deferredError = DeferredError.of([], [Promise.reject(error as Error)]);
        this.#replace(undefined, deferredError);
        await deferredError?.settled.catch(() => undefined);
      }
      if (--this.#expected === 0 && this.#isDisposed) this.dispose();
    };
    void enqueue(jobOf(arrive));
    return this;
  }

  #replace(storage: Storage | undefined, deferredError: DeferredError | undefined): void {
    if (this.#storage) release(this.placement.device, this.#storage);
    this.#storage = storage;
    this.#deferredError = deferredError;
  }

  /**
   * @internal A tensor with the elements that this one has now, or will have after all that is queued now, whatever
   * becomes of this one. `labels` says how it describes them.
   */
  held(labels: (source: Tensor) => Partial<Labels> = () => ({})): Tensor {
    const make = (storage?: Storage): Tensor => {
      const { shape = this.shape, split = this.split, placement = this.placement } = labels(this);
      return new Tensor(this.dtype, [...shape], split, placement, storage && retain(storage), this.#deferredError);
    };
    if (!this.isPending || this.#isDisposed) return make(this.storage);
    this.#expected++;
    return make().expect(() => {
      try {
        if (!this.#storage) this.#deferredError?.throwIfFailed();
        return make(this.#storage);
      } finally {
        if (--this.#expected === 0 && this.#isDisposed) this.dispose();
      }
    });
  }

  /** @internal A tensor of this dtype, shape and communicator. Without storage, it has yet to `expect` its elements. */
  withStorage(storage: Storage | undefined, split: number | null, device: Device): Tensor {
    return new Tensor(this.dtype, this.shape, split, { device, comm: this.comm }, storage);
  }

  /** @internal Takes on the elements of a tensor of the same dtype, shape, split and placement. */
  adopt(other: Tensor): void {
    const held = other.held();
    this.#isDisposed = false;
    if (this.isPending || held.isPending) this.expect(() => held);
    else this.#replace(held.storage, held.#deferredError);
  }

  /** @internal Takes the elements of a call's result, which is used up. */
  takeOver(result: Tensor): void {
    this.#replace(result.storage, result.#deferredError);
  }

  /** @internal Like `held`, but this tensor gives up its own hold. `expectBack` must follow at once. */
  lend(): Tensor {
    const make = (storage?: Storage): Tensor =>
      new Tensor(this.dtype, this.shape, this.split, this.placement, storage, this.#deferredError);
    const handOver = (): Tensor => {
      if (!this.#storage) this.#deferredError?.throwIfFailed();
      const loan = make(this.#storage);
      this.#storage = undefined;
      return loan;
    };
    return this.isPending ? make().expect(handOver) : handOver();
  }

  /** @internal It is pending until it has the `changed` elements. If those fail, it gets back what it lent. */
  expectBack(loan: Tensor, changed: Promise<Tensor>): void {
    changed.catch(() => undefined);
    this.expect(async () => {
      try {
        const made = await changed;
        loan.dispose();
        return made;
      } catch (error) {
        if (!loan.#storage) throw error;
        loan.#deferredError = DeferredError.of([], [Promise.reject(error as Error)])?.reportedOnce();
        return loan;
      }
    });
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

  #refuseIfFar(): void {
    if (!this.placement.device.remote?.isAsynchronous) return;
    throw new TensorcError(
      `a tensor on ${this.device} can only be read asynchronously`,
      undefined,
      "Await the same method without Sync.",
    );
  }

  /** @internal This rank's part, as a tensor that no other rank knows of. */
  ownPart(): Tensor {
    return this.held(({ localShape, placement }) => ({
      shape: localShape,
      split: null,
      placement: { device: placement.device, comm: alone },
    }));
  }

  /** @internal The same tensor under another split, without compiling anything. */
  redistributed(split: number | null): Tensor {
    return redistributed(this, split);
  }

  /** The same tensor on another device. From `webgpu` it arrives later, so await `ready()` before a `…Sync` read. */
  to(name: TargetName): this {
    return moved(this, deviceNamed(name)) as this;
  }

  /** Waits until the tensor is computed, and throws any error that was found in its data. */
  async ready(): Promise<this> {
    while (this.isPending && !this.#isDisposed) await enqueue(jobOf(() => undefined));
    this.throwIfUnavailable();
    const waiting = this.placement.device.remote?.wait(this.storage);
    if (waiting ?? this.#deferredError) await Promise.all([this.#deferredError?.report(), waiting]);
    return this;
  }

  /** A copy of this rank's part, flat and row-major. */
  localDataSync<T extends DType>(this: Tensor & Typed<T>): ArrayOf<T> {
    this.#refuseIfFar();
    const bytes = localBytes(this) as Uint8Array;
    return viewAs(this.dtype, this.placement.device.remote ? bytes : bytes.slice());
  }

  /** A copy of the whole tensor, flat and row-major. If it is split, all ranks must ask for it. */
  dataSync<T extends DType>(this: Tensor & Typed<T>): ArrayOf<T> {
    if (!isSpread(this)) return this.localDataSync();
    this.#refuseIfFar();
    const onHost = this.placement.device.remote ? moved(this, stagingDevice) : this;
    onHost.throwIfUnavailable();
    const whole = redistributed(onHost, null, "reading a split tensor");
    const data = whole.localDataSync();
    whole.dispose();
    return data;
  }

  /** The whole tensor as nested arrays. */
  toArraySync<T extends DType>(this: Tensor & Typed<T>): Item<T>[] & Nested<Item<T>>[][] {
    return nest(this.dtype, this.dataSync(), this.shape) as Item<T>[] & Nested<Item<T>>[][];
  }

  /** The only element. */
  itemSync<T extends DType>(this: Tensor & Typed<T>): Item<T> {
    this.throwIfUnavailable();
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
    return isFar(this) ? whenRead(this, (bytes) => viewAs(this.dtype, bytes.slice())) : this.localDataSync<T>();
  }

  async data<T extends DType>(this: Tensor & Typed<T>): Promise<ArrayOf<T>> {
    return whenOnHost(this, (x) => x.dataSync<T>());
  }

  async toArray<T extends DType>(this: Tensor & Typed<T>): Promise<Item<T>[] & Nested<Item<T>>[][]> {
    return whenOnHost(this, (x) => x.toArraySync<T>());
  }

  async item<T extends DType>(this: Tensor & Typed<T>): Promise<Item<T>> {
    return whenOnHost(this, (x) => x.itemSync<T>());
  }

  async format(): Promise<string> {
    return whenOnHost(this, (x) => x.formatSync());
  }

  /** Frees the memory now, which the collector would do later. */
  dispose(): void {
    this.#isDisposed = true;
    if (!this.isPending) this.#replace(undefined, undefined);
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Shape, dtype, split, and the elements that this rank has at hand. It never communicates or waits. */
  toString(): string {
    const head = `Tensor ${this.dtype} ${formatShape(this.shape)}${this.split === null ? "" : `, split ${this.split}`}`;
    if (this.#isDisposed) return `${head}, disposed`;
    const place = `${head}, on ${this.device}${isSpread(this) ? `; ${this.#describePart()}` : ""}`;
    const elements = this.elementsAtHand;
    return elements ? `${place}\n${formatElements(this.dtype, elements, this.localShape, true)}` : place;
  }

  /** @internal This rank's part in place, if the host has it now. */
  get elementsAtHand(): ArrayOf | undefined {
    if (this.placement.device.remote || this.isPending || !this.#storage) return undefined;
    return viewAs(this.dtype, localBytes(this) as Uint8Array);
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
    refuseUncompiledCaller();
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

Object.setPrototypeOf(Tensor.prototype, refusingBrackets);
