/** Everything that a host program may call. Bundles depend on it, so it only ever grows. */
import { type DType, bytesOf } from "../ir/dtype.js";
import { type SourcePosition, TensorcError } from "../ir/error.js";
import type { Site, Transfer } from "./collectives.js";
import { counters } from "./counters.js";
import { type Device, type Launch, type Storage, release, retain } from "./device.js";
import { allocate } from "./devices.js";
import { viewAs } from "./elements.js";
import { type ExchangeName, type NumbersOf, type Part, type Started, exchanges } from "./exchanges.js";
import type { Placement } from "./tensor.js";

export type HostScalar = number | bigint | boolean;

/** Functions with state that compiled code may call, by name. */
export const effects = new Map<string, (placement: Placement, ...args: HostScalar[]) => HostScalar[]>();

export class Host {
  readonly threads: number;
  readonly rank: number;
  readonly ranks: number;
  readonly #device: Device;
  /** The collectives that are under way, by what they will fill. */
  #arriving: Map<Storage, Transfer> | undefined;

  constructor(
    private readonly site: Site,
    private readonly kernels: readonly Launch[],
  ) {
    this.#device = site.device;
    this.threads = site.device.threads;
    this.rank = site.comm.rank;
    this.ranks = site.comm.size;
  }

  allocate(bytes: number): Storage {
    return allocate(this.#device, bytes);
  }

  retain(storage: Storage): Storage {
    return retain(storage);
  }

  release(storage: Storage): void {
    release(this.#device, storage);
  }

  launch(kernel: number, arrays: readonly Storage[], scalars: readonly number[]): void {
    if (this.#arriving) this.#await(arrays);
    counters.kernelsLaunched++;
    this.kernels[kernel](arrays, scalars);
  }

  readBack(storage: Storage, dtype: DType): HostScalar {
    this.#await([storage]);
    const [element] = viewAs(dtype, this.#device.bytesOf(storage, bytesOf(dtype)));
    return dtype === "bool" ? element !== 0 : element;
  }

  /** Shows `examine` the only element of an array: now, or at the latest before any result can be read. */
  inspect(storage: Storage, dtype: DType, examine: (element: HostScalar) => void): void {
    examine(this.readBack(storage, dtype));
  }

  /** Starts a collective. Whatever first uses one of its outputs waits for it. */
  collective(name: ExchangeName, parts: readonly Part[], numbersOf: NumbersOf = () => []): (Storage | number)[] {
    this.#await(parts.map(({ storage }) => storage));
    const { outputs, transfer }: Started = exchanges[name](this.site, parts, numbersOf);
    for (const output of outputs) {
      if (transfer && typeof output !== "number") (this.#arriving ??= new Map()).set(output, transfer);
    }
    return outputs;
  }

  /** Runs a piece of the program that may throw on some ranks alone. If it does, all throw. */
  *together<T>(piece: () => Generator<unknown, T, unknown>): Generator<unknown, T, unknown> {
    let outcome: () => T;
    try {
      const result = yield* piece();
      outcome = () => result;
    } catch (error) {
      outcome = () => {
        throw error;
      };
    }
    return this.site.comm.agreeSync(this.site.purpose?.doing ?? "working shard by shard", outcome);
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
