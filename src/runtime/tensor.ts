import { type ArrayOf, type DType, bytesOf } from "../ir/dtype.js";
import { TensorcError } from "../ir/error.js";
import { copyRegion, regionOf, shardBox, wholeBox } from "./box.js";
import { redistribute, siteOf } from "./collectives.js";
import { type Device, type Storage, type TargetName, release, retain } from "./device.js";
import { allocate, checkDTypeOn, deviceNamed } from "./devices.js";
import { type Item, type Nested, itemAt, nest, viewAs } from "./elements.js";
import { formatElements, formatShape } from "./format.js";
import { Verdict, enqueue, isQueueBusy, jobOf } from "./queue.js";
import { elementCount, shardLength, shardStart } from "./shard.js";
import { bytesFrom, stagingDevice, storeOn } from "./transfer.js";
import { type Communicator, alone } from "./world.js";

/** Where a tensor lives. */
export interface Placement {
  readonly device: Device;
  readonly comm: Communicator;
}

/** How a tensor describes its elements. */
export interface Labels {
  readonly shape: readonly number[];
  readonly split: number | null;
  readonly placement: Placement;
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
  #verdict: Verdict | undefined;
  /** How many queued jobs have yet to give it its elements. */
  #expected = 0;
  #isDisposed = false;
  readonly #identity: number;

  /** @internal It takes over one hold on `storage`. Users call `tensor()`. */
  constructor(
    readonly dtype: DType,
    /** On `webgpu`, a size that depends on data is NaN until `ready()` resolves. */
    readonly shape: readonly number[],
    /** The axis that is spread over the ranks, or null if each rank holds the whole. */
    readonly split: number | null,
    placement: Placement,
    storage: Storage | undefined,
    verdict?: Verdict,
  ) {
    Object.freeze(shape);
    this.#placement = placement;
    this.#storage = storage;
    this.#verdict = verdict;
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

  /** @internal */
  get placement(): Placement {
    const { device, comm } = this.#placement;
    if (comm.current !== comm) this.#placement = { device, comm: comm.current };
    return this.#placement;
  }

  /** @internal This rank's part. */
  get storage(): Storage {
    if (this.#storage && this.#expected === 0) return this.#storage;
    if (this.#isDisposed) throw new TensorcError("this tensor was disposed, and can no longer be used");
    this.#verdict?.throwIfFailed();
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
  get verdict(): Verdict | undefined {
    return this.#verdict;
  }

  /** @internal It is pending until, after all that is queued now, it takes over the tensor that `make` gives. */
  expect(make: () => Tensor | Promise<Tensor>): this {
    this.#expected++;
    const arrive = async (): Promise<void> => {
      let made: Tensor | undefined;
      try {
        made = await make();
        this.#replace(made.storage, made.#verdict);
        Object.assign(this, { shape: made.shape });
      } catch (error) {
        const verdict = Verdict.on([], [Promise.reject(error as Error)]);
        this.#replace(undefined, verdict);
        await verdict?.settled.catch(() => undefined);
      }
      if (--this.#expected === 0 && this.#isDisposed) this.dispose();
    };
    void enqueue(jobOf(arrive));
    return this;
  }

  #replace(storage: Storage | undefined, verdict: Verdict | undefined): void {
    if (this.#storage) release(this.placement.device, this.#storage);
    this.#storage = storage;
    this.#verdict = verdict;
  }

  /**
   * @internal A tensor with the elements that this one has now, or will have after all that is queued now, whatever
   * becomes of this one. `labels` says how it describes them.
   */
  held(labels: (source: Tensor) => Partial<Labels> = () => ({})): Tensor {
    const make = (storage?: Storage): Tensor => {
      const { shape = this.shape, split = this.split, placement = this.placement } = labels(this);
      return new Tensor(this.dtype, [...shape], split, placement, storage && retain(storage), this.#verdict);
    };
    if (!this.isPending || this.#isDisposed) return make(this.storage);
    this.#expected++;
    return make().expect(() => {
      try {
        if (!this.#storage) this.#verdict?.throwIfFailed();
        return make(this.#storage);
      } finally {
        if (--this.#expected === 0 && this.#isDisposed) this.dispose();
      }
    });
  }

  /** @internal Takes on the elements of a tensor of the same dtype, shape, split and placement. */
  adopt(other: Tensor): void {
    const held = other.held();
    this.#isDisposed = false;
    if (this.isPending || held.isPending) this.expect(() => held);
    else this.#replace(held.storage, held.#verdict);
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

  /** In place on the host, and else a copy. */
  #localBytes(): Uint8Array | Promise<Uint8Array> {
    return bytesFrom(this.placement.device, this.storage, elementCount(this.localShape) * bytesOf(this.dtype));
  }

  /** Whether reading it means waiting for a promise. */
  #isFar(): boolean {
    return this.isPending || this.placement.device.remote?.isAsynchronous === true;
  }

  #refuseIfFar(): void {
    if (!this.placement.device.remote?.isAsynchronous) return;
    throw new TensorcError(
      `a tensor on ${this.device} can only be read asynchronously`,
      undefined,
      "Await the same method without Sync.",
    );
  }

  /** Gives `use` a copy on the host, in this call's place in the queue. With `together`, it may communicate. */
  async #onHost<T>(use: (copy: Tensor) => T, together: boolean): Promise<T> {
    const held = this.held();
    const read = async (): Promise<T> => {
      try {
        const [, bytes] = await Promise.all([held.#verdict?.settled, held.#localBytes()]).catch(
          async (error: unknown) => {
            await held.#verdict?.settled;
            throw error;
          },
        );
        const { dtype, shape, split, comm } = held;
        // Its storage comes later so that it takes no name, since one rank alone may read its own part.
        const copy = new Tensor(dtype, shape, split, { device: stagingDevice, comm }, undefined);
        copy.#storage = storeOn(stagingDevice, bytes);
        const run = (): T => use(copy);
        return together && held.#isSpread() ? await comm.turn("reading a split tensor", run) : run();
      } finally {
        held.dispose();
      }
    };
    return held.isPending || (together && held.#isSpread()) ? enqueue(jobOf(read)) : read();
  }

  #isSpread(): boolean {
    return this.split !== null && this.comm.size > 1;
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
  redistributed(split: number | null, doing = "re-splitting a tensor"): Tensor {
    const { dtype, shape, placement } = this;
    const { device, comm } = placement;
    if (comm.size === 1) return this.held(() => ({ split }));
    if (device.remote || this.isPending) {
      const moved = (copy: Tensor): Tensor => copy.redistributed(split).to(device.name);
      if (!this.#isFar()) return moved(this.to(stagingDevice.name));
      const arrival = this.#onHost(moved, true);
      arrival.catch(() => undefined);
      return new Tensor(dtype, shape, split, placement, undefined).expect(() => arrival);
    }
    const cutOn = (axis: number | null) => (rank: number) => shardBox(shape, axis, rank, comm.size);
    const part = cutOn(split)(comm.rank);
    const length = elementCount(part.length) * bytesOf(dtype);
    const storage = allocate(device, length);
    if (this.split === null) {
      copyRegion(
        regionOf(this.#localBytes() as Uint8Array, wholeBox(shape), part, bytesOf(dtype)),
        regionOf(device.bytesOf(storage, length), part, part, bytesOf(dtype)),
      );
    } else {
      const site = siteOf(placement, `${doing} (${dtype} ${formatShape(shape)})`, [this]);
      redistribute(site, this.storage, storage, bytesOf(dtype), cutOn(this.split), cutOn(split)).wait();
    }
    return new Tensor(dtype, shape, split, placement, storage);
  }

  /** The same tensor on another device. From `webgpu` it arrives later, so await `ready()` before a `…Sync` read. */
  to(name: TargetName): this {
    const placement = { device: deviceNamed(name), comm: this.comm };
    if (placement.device === this.placement.device) return this.held() as this;
    const moved = (source: Tensor): Tensor =>
      new Tensor(
        this.dtype,
        source.shape,
        this.split,
        placement,
        storeOn(placement.device, source.#localBytes() as Uint8Array),
      );
    checkDTypeOn(placement.device, this.dtype);
    if (!this.#isFar()) return moved(this) as this;
    const arrival = this.#onHost(moved, false);
    arrival.catch(() => undefined);
    return new Tensor(this.dtype, this.shape, this.split, placement, undefined).expect(() => arrival) as this;
  }

  /** Waits until the tensor is computed, and throws any error that was found in its data. */
  async ready(): Promise<this> {
    while (this.isPending && !this.#isDisposed) await enqueue(jobOf(() => undefined));
    const waiting = this.placement.device.remote?.wait(this.storage) ?? void this.storage;
    if (waiting ?? this.#verdict) await Promise.all([this.#verdict?.settled, waiting]);
    return this;
  }

  /** A copy of this rank's part, flat and row-major. */
  localDataSync<T extends DType>(this: Tensor & Typed<T>): ArrayOf<T> {
    this.#refuseIfFar();
    const bytes = this.#localBytes() as Uint8Array;
    return viewAs(this.dtype, this.placement.device.remote ? bytes : bytes.slice());
  }

  /** A copy of the whole tensor, flat and row-major. If it is split, all ranks must ask for it. */
  dataSync<T extends DType>(this: Tensor & Typed<T>): ArrayOf<T> {
    if (!this.#isSpread()) return this.localDataSync();
    this.#refuseIfFar();
    void this.storage;
    const whole = (this.placement.device.remote ? this.to(stagingDevice.name) : this).redistributed(
      null,
      "reading a split tensor",
    );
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

  #read<T>(read: (tensor: Tensor) => T, together: boolean): T | Promise<T> {
    if (!this.#isFar()) return read(this);
    return this.#onHost((copy) => {
      try {
        return read(copy);
      } finally {
        copy.dispose();
      }
    }, together);
  }

  async localData<T extends DType>(this: Tensor & Typed<T>): Promise<ArrayOf<T>> {
    return this.#read((x) => x.localDataSync<T>(), false);
  }

  async data<T extends DType>(this: Tensor & Typed<T>): Promise<ArrayOf<T>> {
    return this.#read((x) => x.dataSync<T>(), true);
  }

  async toArray<T extends DType>(this: Tensor & Typed<T>): Promise<Item<T>[] & Nested<Item<T>>[][]> {
    return this.#read((x) => x.toArraySync<T>(), true);
  }

  async item<T extends DType>(this: Tensor & Typed<T>): Promise<Item<T>> {
    return this.#read((x) => x.itemSync<T>(), true);
  }

  async format(): Promise<string> {
    return this.#read((x) => x.formatSync(), true);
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
    const place = `${head}, on ${this.device}${this.#isSpread() ? `; ${this.#describePart()}` : ""}`;
    const elements = this.elementsAtHand;
    return elements ? `${place}\n${formatElements(this.dtype, elements, this.localShape, true)}` : place;
  }

  /** @internal This rank's part in place, if the host has it now. */
  get elementsAtHand(): ArrayOf | undefined {
    if (this.placement.device.remote || this.isPending || !this.#storage) return undefined;
    return viewAs(this.dtype, this.#localBytes() as Uint8Array);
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
