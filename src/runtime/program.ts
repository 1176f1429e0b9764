/** Runs a compiled function: its kernels, under a host program of allocations, launches, branches and read-backs. */
import { type DType, bytesOf } from "../ir/dtype.js";
import { type SourcePosition, TensorcError } from "../ir/error.js";
import { type Device, type Launch, type Storage, release, retain } from "./device.js";
import { allocate, defaultDevice } from "./devices.js";
import { viewAs } from "./elements.js";
import { type Placement, Tensor } from "./tensor.js";
import { counters, world } from "./world.js";

/** The tensors and run-time numbers among a call's arguments, in order. */
export type Leaf = Tensor | number;

/** A tensor as a host program returns it. */
export interface Produced {
  readonly storage: Storage;
  readonly shape: readonly number[];
}

export type HostScalar = number | bigint | boolean;

/** A generator, so that a device that reads back asynchronously can suspend it. It yields what it waits for. */
export type HostProgram = (
  host: Host,
  leaves: readonly Leaf[],
) => Generator<unknown, (Produced | HostScalar)[], unknown>;

export interface Program {
  readonly run: HostProgram;
  readonly kernels: readonly Launch[];
}

/** How the values that a host program returns make up the function's result. */
export type ResultForm =
  | { readonly kind: "tensor"; readonly dtype: DType; readonly split: number | null }
  | { readonly kind: "scalar" }
  | { readonly kind: "constant"; readonly value: unknown }
  | { readonly kind: "list"; readonly items: readonly ResultForm[] }
  | {
      readonly kind: "record";
      readonly fields: readonly (readonly [string, ResultForm])[];
      readonly prototype?: object;
    };

/** Functions with state that compiled code may call, by name. */
export const effects = new Map<string, (placement: Placement, ...args: HostScalar[]) => HostScalar[]>();

/** Everything that a host program may call. Bundles depend on it, so it only ever grows. */
export class Host {
  readonly threads: number;
  readonly #device: Device;

  constructor(
    private readonly placement: Placement,
    private readonly kernels: readonly Launch[],
  ) {
    this.#device = placement.device;
    this.threads = placement.device.threads;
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
    counters.kernelsLaunched++;
    this.kernels[kernel](arrays, scalars);
  }

  readBack(storage: Storage, dtype: DType): HostScalar {
    const [element] = viewAs(dtype, this.#device.bytesOf(storage, bytesOf(dtype)));
    return dtype === "bool" ? element !== 0 : element;
  }

  /** Shows `examine` the only element of an array: now, or at the latest before any result can be read. */
  inspect(storage: Storage, dtype: DType, examine: (element: HostScalar) => void): void {
    examine(this.readBack(storage, dtype));
  }

  effect(name: string, args: HostScalar[]): HostScalar[] {
    const effect = effects.get(name);
    if (!effect) throw new TensorcError(`this program calls "${name}", which this version of tensorc does not have`);
    return effect(this.placement, ...args);
  }

  fail(message: readonly HostScalar[], position?: SourcePosition, hint?: string): never {
    throw new TensorcError(message.join(""), position, hint);
  }
}

export function runProgram(program: Program, form: ResultForm, placement: Placement, leaves: readonly Leaf[]): unknown {
  const running = program.run(new Host(placement, program.kernels), leaves);
  let step = running.next();
  while (!step.done) step = running.next(step.value);
  return assemble(form, placement, step.value.reverse());
}

function assemble(form: ResultForm, placement: Placement, stack: (Produced | HostScalar)[]): unknown {
  switch (form.kind) {
    case "tensor": {
      const { storage, shape } = stack.pop() as Produced;
      return new Tensor(form.dtype, shape, form.split, placement, storage);
    }
    case "scalar":
      return stack.pop();
    case "constant":
      return form.value;
    case "list":
      return form.items.map((item) => assemble(item, placement, stack));
    case "record": {
      const record = Object.fromEntries(form.fields.map(([key, field]) => [key, assemble(field, placement, stack)]));
      return form.prototype ? (Object.setPrototypeOf(record, form.prototype) as object) : record;
    }
  }
}

/** Where a call on these arguments runs. Its tensors must agree. */
export function placementOf(caller: string, leaves: readonly Leaf[]): Placement {
  let found: Placement | undefined;
  for (const leaf of leaves) {
    if (typeof leaf === "number") continue;
    const { placement } = leaf;
    found ??= placement;
    if (placement.device !== found.device) {
      throw new TensorcError(
        `${caller} was given tensors on two devices, ${found.device.name} and ${placement.device.name}`,
        undefined,
        `Move one with x.to("${found.device.name}").`,
      );
    }
  }
  return found ?? { device: defaultDevice(), comm: world };
}
