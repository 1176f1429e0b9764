/** Runs a compiled function: its kernels, under a host program of allocations, launches, branches and read-backs. */
import type { DType } from "../ir/dtype.js";
import { TensorcError } from "../ir/error.js";
import { siteOf } from "./collectives.js";
import type { Launch, Storage } from "./device.js";
import { defaultDevice } from "./devices.js";
import { Host, type HostScalar } from "./host.js";
import { type Placement, Tensor } from "./tensor.js";
import { world } from "./world.js";

/** The tensors and run-time numbers among a call's arguments, in order. */
export type Leaf = Tensor | number;

/** A tensor as a host program returns it. */
export interface Produced {
  readonly storage: Storage;
  readonly shape: readonly number[];
}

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

export function runProgram(
  name: string,
  program: Program,
  form: ResultForm,
  placement: Placement,
  leaves: readonly Leaf[],
): unknown {
  const host = new Host(siteOf(placement, `running ${name}`, leaves), program.kernels);
  const running = program.run(host, leaves);
  try {
    let step = running.next();
    while (!step.done) step = running.next(step.value);
    return assemble(form, placement, step.value.reverse());
  } finally {
    host.finish();
  }
}

function assemble(form: ResultForm, placement: Placement, stack: (Produced | HostScalar)[]): unknown {
  switch (form.kind) {
    case "tensor": {
      const { storage, shape } = stack.pop() as Produced;
      const isSpread = form.split !== null && placement.comm.size > 1;
      const whole = isSpread ? shape.with(form.split, stack.pop() as number) : shape;
      return new Tensor(form.dtype, whole, form.split, placement, storage);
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

/**
 * Where a call on these arguments runs: on their one device, and on the ranks of the split ones. A replicated tensor
 * is on each of its ranks, so it may join a call on fewer.
 */
export function placementOf(caller: string, leaves: readonly Leaf[]): Placement {
  let found: Placement | undefined;
  let isSplit = false;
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
    if (!placement.comm.hasSameRanks(found.comm)) {
      const isNarrower = placement.comm.size < found.comm.size;
      if (placement.comm.size === found.comm.size || (isNarrower ? isSplit : leaf.split !== null)) {
        const sizes = `of ${found.comm.size} and ${placement.comm.size} ranks`;
        const hint = "Give them the same comm option. Inside perShard, pass a split tensor as an argument.";
        throw new TensorcError(`${caller} was given tensors of two communicators, ${sizes}`, undefined, hint);
      }
      if (isNarrower) found = placement;
    }
    isSplit ||= leaf.split !== null;
  }
  return found ?? { device: defaultDevice(), comm: world };
}
