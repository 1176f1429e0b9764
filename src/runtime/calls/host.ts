/** Everything that a host program may call. Bundles depend on it, so it only ever grows. */
import { type DType, bytesOf } from "../../ir/dtype.js";
import { type SourcePosition, TensorcError } from "../../ir/error.js";
import { viewAs } from "../arrays/elements.js";
import { elementCount } from "../arrays/shard.js";
import { type CollectiveName, type NumbersOf, type Started, plannedCollectives } from "../collectives/planned.js";
import type { Part, Site, Transfer } from "../collectives/primitives.js";
import { allocate } from "../devices/allocate.js";
import { type Device, type LoadedKernel, type Placement, type Storage, release, retain } from "../devices/device.js";
import { counters } from "../system/counters.js";
import { type ProfiledStep, currentProfiler } from "../system/profiler.js";
import { andThen, bytesFrom, stagingDevice, storeOn, unstage } from "../tensors/host-copies.js";

export type HostScalar = number | bigint | boolean;

/** Functions with state that compiled code may call, by name. */
export const effects = new Map<string, (placement: Placement, ...args: HostScalar[]) => HostScalar[]>();

export const USUAL_CACHE_BYTES = 2 ** 19;

type Outputs = Started["outputs"];

export class Host {
  readonly threads: number;
  readonly cacheBytes: number;
  readonly rank: number;
  readonly ranks: number;
  /** The checks on data that were put off. */
  readonly inspections: Promise<void>[] = [];
  readonly #device: Device;
  readonly #profiler = currentProfiler();
  /** The collectives that are under way, by what they will fill. */
  #arriving: Map<Storage, Transfer> | undefined;

  /** The storage of the arguments that the program assigns into. */
  #borrowed: Set<Storage> | undefined;

  constructor(
    private readonly site: Site,
    private readonly kernels: readonly LoadedKernel[],
  ) {
    this.#device = site.device;
    this.threads = site.device.threads;
    this.cacheBytes = site.device.cacheBytes ?? USUAL_CACHE_BYTES;
    this.rank = site.comm.rank;
    this.ranks = site.comm.size;
    site.device.beforeCall?.();
  }

  allocate(bytes: number): Storage {
    return allocate(this.#device, bytes);
  }

  /** Takes a hold on an argument's storage. The argument keeps its own, so that it stays readable if the call throws. */
  borrow(storage: Storage): void {
    (this.#borrowed ??= new Set()).add(retain(storage));
  }

  /** Storage with the same first bytes, to write into. It is the same storage, if nothing else needs that. */
  reuse(storage: Storage, bytes: number): Storage {
    const ownHolds = this.#borrowed?.has(storage) ? 2 : 1;
    // A collective holds what it sends until it is over.
    if (storage.holders > ownHolds) this.finish();
    return storage.holders > ownHolds ? this.copy(storage, bytes) : retain(storage);
  }

  copy(storage: Storage, bytes: number): Storage {
    const device = this.#device;
    const copy = this.allocate(bytes);
    this.#await([storage]);
    if (device.remote) device.remote.copy(storage, copy, bytes);
    else device.bytesOf(copy, bytes).set(device.bytesOf(storage, bytes));
    return copy;
  }

  retain(storage: Storage): Storage {
    return retain(storage);
  }

  release(storage: Storage): void {
    release(this.#device, storage);
  }

  /** `name` and `place` are for a profile. */
  launch(kernel: number, arrays: readonly Storage[], scalars: readonly number[], name = "", place = ""): void {
    if (this.#arriving) {
      this.#await(arrays);
      for (const transfer of new Set(this.#arriving.values())) transfer.advance?.();
    }
    counters.kernelsLaunched++;
    if (!this.#profiler) return this.kernels[kernel](arrays, scalars);
    const start = performance.now();
    this.kernels[kernel](arrays, scalars);
    this.#report({ kind: "kernel", name, place, start }, arrays);
  }

  /** A step is timed to its end, so nothing overlaps it. An asynchronous device cannot be waited for here. */
  #report(step: ProfiledStep, arrays: readonly Storage[]): void {
    const { remote } = this.#device;
    this.#await(arrays);
    if (remote?.isAsynchronous === false && arrays.length > 0) void remote.wait(arrays[0]);
    this.#profiler?.(step);
  }

  readBack(storage: Storage, dtype: DType, at = 0): HostScalar | Promise<HostScalar> {
    this.#await([storage]);
    return andThen(bytesFrom(this.#device, storage, (at + 1) * bytesOf(dtype)), (bytes) => {
      const element = viewAs(dtype, bytes)[at];
      return dtype === "bool" ? element !== 0 : element;
    });
  }

  /** Shows `examine` the only element of an array: now, or at the latest before any result can be read. */
  inspect(storage: Storage, dtype: DType, examine: (element: HostScalar) => void): void {
    const examined = andThen(this.readBack(storage, dtype), examine);
    if (!(examined instanceof Promise)) return;
    examined.catch(() => undefined);
    this.inspections.push(examined);
  }

  /** Starts a collective. Whatever first uses one of its outputs waits for it. */
  collective(
    name: CollectiveName,
    parts: readonly Part[],
    numbersOf: NumbersOf = () => [],
    place = "",
  ): Outputs | Promise<Outputs> {
    this.#await(parts.map(({ storage }) => storage));
    if (!this.#profiler) return this.#start(name, parts, numbersOf);
    const start = performance.now();
    return andThen(this.#start(name, parts, numbersOf), (outputs) => {
      this.#report(
        { kind: "collective", name, place, start },
        outputs.filter((output) => typeof output !== "number"),
      );
      return outputs;
    });
  }

  #start(name: CollectiveName, parts: readonly Part[], numbersOf: NumbersOf): Outputs | Promise<Outputs> {
    const { remote } = this.#device;
    const started: Started | undefined = remote
      ? remote.collective?.(name, this.site, parts, numbersOf)
      : plannedCollectives[name](this.site, parts, numbersOf);
    if (!started) return this.#collectiveOnHost(name, parts, numbersOf);
    for (const output of started.outputs) {
      if (started.transfer && typeof output !== "number") (this.#arriving ??= new Map()).set(output, started.transfer);
    }
    return started.outputs;
  }

  #collectiveOnHost(name: CollectiveName, parts: readonly Part[], numbersOf: NumbersOf): Outputs | Promise<Outputs> {
    const device = this.#device;
    const reads = parts.map(({ storage, dtype, shape }) =>
      bytesFrom(device, storage, elementCount(shape) * bytesOf(dtype)),
    );
    const exchange = (contents: readonly Uint8Array[]): Outputs => {
      const staged = parts.map((part, at) => ({
        ...part,
        storage: storeOn(stagingDevice, contents[at]),
        isSpent: true,
      }));
      const { outputs, transfer }: Started = plannedCollectives[name](
        { ...this.site, device: stagingDevice },
        staged,
        numbersOf,
      );
      transfer?.wait();
      for (const { storage } of staged) release(stagingDevice, storage);
      return outputs.map((output) => (typeof output === "number" ? output : unstage(device, output)));
    };
    if (!device.remote?.isAsynchronous) return exchange(reads as Uint8Array[]);
    return Promise.all(reads as Promise<Uint8Array>[]).then((contents) =>
      this.site.comm.queued.turn(this.#doing, () => exchange(contents)),
    );
  }

  get #doing(): string {
    return this.site.purpose?.doing ?? "running a compiled function";
  }

  /** Runs a piece of the program that may throw on some ranks alone. If it does, all throw. */
  *together<T>(piece: () => Generator<unknown, T, unknown>): Generator<unknown, T, unknown> {
    const earlier = this.inspections.length;
    let outcome: () => T;
    try {
      const result = yield* piece();
      outcome = () => result;
    } catch (error) {
      outcome = () => {
        throw error;
      };
    }
    const { comm } = this.site;
    if (!this.#device.remote?.isAsynchronous) return comm.agreeSync(this.#doing, outcome);
    const inspections = this.inspections.splice(earlier);
    return (yield comm.queued.agree(this.#doing, () => Promise.all(inspections).then(outcome))) as T;
  }

  effect(name: string, args: HostScalar[]): HostScalar[] {
    const effect = effects.get(name);
    if (!effect) throw new TensorcError(`this program calls "${name}", which this version of tensorc does not have`);
    return effect(this.site, ...args);
  }

  fail(message: readonly HostScalar[], position?: SourcePosition, hint?: string): never {
    throw new TensorcError(message.join(""), position, hint);
  }

  /** Waits for every collective that is still under way. */
  finish(): void {
    if (this.#arriving) this.#await([...this.#arriving.keys()]);
  }

  #await(arrays: readonly Storage[]): void {
    for (const storage of arrays) {
      this.#arriving?.get(storage)?.wait();
      this.#arriving?.delete(storage);
    }
  }
}
