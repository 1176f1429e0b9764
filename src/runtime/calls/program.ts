/** Runs a compiled function: its kernels, under a host program of allocations, launches, branches and read-backs. */
import { TensorcError } from "../../ir/error.js";
import { formatShape } from "../arrays/format.js";
import { siteOf } from "../collectives/primitives.js";
import { DeferredError } from "../devices/deferred-error.js";
import type { LoadedKernel, Placement, Storage } from "../devices/device.js";
import { type QueuedJob, enqueue, isQueueBusy } from "../devices/queue.js";
import { world } from "../ranks/world.js";
import { defaultDevice } from "../targets/registry.js";
import { Tensor } from "../tensors/tensor.js";
import { Host, type HostScalar } from "./host.js";
import { type Given, type ResultForm, assemble, leavesOf } from "./result-form.js";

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

/**
 * What the sizes of a call's leaves say, without running it: the shape that each leaf must have, and each result's
 * shape or value. What depends on data is NaN.
 */
export type ShapeInference = (
  host: { readonly rank: number; readonly ranks: number },
  leaves: readonly Leaf[],
) => { readonly leaves: readonly (readonly number[])[]; readonly results: readonly (readonly number[] | HostScalar)[] };

export interface Program {
  readonly run: HostProgram;
  readonly inferShapes: ShapeInference;
  readonly kernels: readonly LoadedKernel[];
}

export interface Call {
  readonly name: string;
  readonly program: Program;
  readonly form: ResultForm;
  /** The places of the leaves that it assigns into. The program returns their new elements last. */
  readonly assigned?: readonly number[];
  readonly placement: Placement;
  readonly given: Given;
}

const isPending = (leaf: Leaf): boolean => typeof leaf !== "number" && leaf.isPending;

export function runProgram(call: Call, leaves: readonly Leaf[]): unknown {
  if (isQueueBusy() && (call.placement.device.remote?.isAsynchronous || leaves.some(isPending)))
    return promiseResults(call, leaves, (held) => runLater(call, held));
  const running = run(call, leaves);
  for (let step = running.next(); ; step = running.next(step.value)) {
    if (step.done) return deliver(call, leaves, step.value);
    if (step.value instanceof Promise) return promiseResults(call, leaves, () => running, step.value);
  }
}

function deliver({ form, assigned, given }: Call, leaves: readonly Leaf[], results: Result[]): unknown {
  if (assigned) for (const place of assigned.toReversed()) (leaves[place] as Tensor).takeOver(results.pop() as Tensor);
  return assemble(form, results, given);
}

type Result = Tensor | HostScalar;

/** What a queued call works on. A tensor that it assigns into lends its storage, so that it may be written in place. */
function hold(leaves: readonly Leaf[], assigned: readonly number[]): Leaf[] {
  const lenders = new Set(assigned.map((place) => leaves[place]));
  for (const leaf of leaves) if (typeof leaf !== "number" && !leaf.isPending) leaf.throwIfUnavailable();
  const held = leaves.map((leaf) => (typeof leaf === "number" || lenders.has(leaf) ? leaf : leaf.held()));
  const loans = new Map([...lenders].map((lender) => [lender, (lender as Tensor).lend()]));
  return held.map((leaf) => loans.get(leaf) ?? leaf);
}

function* run({ name, program, form, assigned, placement }: Call, leaves: readonly Leaf[]): QueuedJob<Result[]> {
  const host = new Host(siteOf(placement, `running ${name}`, leaves), program.kernels);
  let returned: (Produced | HostScalar)[];
  try {
    returned = yield* program.run(host, leaves);
  } finally {
    host.finish();
  }
  const deferredError = placement.device.remote && DeferredError.of(leaves.map(deferredErrorOf), host.inspections);
  let at = 0;
  const nextTensor = ({ dtype, split }: Pick<Tensor, "dtype" | "split">, error?: DeferredError): Tensor => {
    const { storage, shape } = returned[at++] as Produced;
    const whole = split !== null && placement.comm.size > 1 ? shape.with(split, returned[at++] as number) : shape;
    return new Tensor(dtype, whole, split, placement, storage, error);
  };
  const results = leavesOf(form).map((leaf): Result =>
    leaf.kind === "scalar" ? (returned[at++] as HostScalar) : nextTensor(leaf, deferredError),
  );
  for (const place of assigned ?? []) results.push(nextTensor(leaves[place] as Tensor, deferredError?.reportedOnce()));
  return results;
}

const deferredErrorOf = (leaf: Leaf): DeferredError | undefined =>
  typeof leaf === "number" ? undefined : leaf.deferredError;
const inferShapes = ({ program, placement: { comm } }: Call, leaves: readonly Leaf[]): ReturnType<ShapeInference> =>
  program.inferShapes({ rank: comm.rank, ranks: comm.size }, leaves);

/** Sizes that were unknown at the call have yet to be held to the signature. */
function* runLater(call: Call, leaves: readonly Leaf[]): QueuedJob<Result[]> {
  for (const leaf of leaves) if (typeof leaf !== "number") leaf.throwIfUnavailable();
  inferShapes(call, leaves).leaves.forEach((wanted, at) => {
    const leaf = leaves[at];
    if (typeof leaf === "number" || String(leaf.shape) === String(wanted)) return;
    const shapes = `of shape ${formatShape(leaf.shape)} where it needs ${formatShape(wanted)}`;
    throw new TensorcError(`${call.name} was given a tensor ${shapes}`);
  });
  return yield* run(call, leaves);
}

/** Queues the rest of a call. Its results, and the tensors that it assigns into, are pending until it ends. */
function promiseResults(
  call: Call,
  leaves: readonly Leaf[],
  start: (held: readonly Leaf[]) => QueuedJob<Result[]>,
  waitingFor?: unknown,
): unknown {
  const { assigned = [] } = call;
  const { results } = inferShapes(call, leaves);
  // A program that has started has taken what it needs from the leaves, but it does not hold their storage.
  const held = hold(leaves, assigned);
  const loans = assigned.map((place) => held[place] as Tensor);
  const outcome = enqueue(start(held), waitingFor);
  const letGo = (): void => held.forEach((leaf) => typeof leaf !== "number" && !loans.includes(leaf) && leaf.dispose());
  outcome.then(letGo, letGo);
  assigned.forEach((place, at) => {
    const changed = outcome.then((all) => all[all.length - assigned.length + at] as Tensor);
    (leaves[place] as Tensor).expectBack(loans[at], changed);
  });
  const promised = leavesOf(call.form).map((leaf, at): Result => {
    if (leaf.kind === "tensor") {
      const pending = new Tensor(leaf.dtype, results[at] as number[], leaf.split, call.placement, undefined);
      return pending.expect(async () => (await outcome)[at] as Tensor);
    }
    if (!Number.isNaN(results[at])) return results[at] as HostScalar;
    const reason = `${call.name} returns a number that depends on data, but on ${call.placement.device.name} a call returns before its work is done`;
    throw new TensorcError(reason, undefined, "Return it as a tensor, with full([], value), and await item().");
  });
  return assemble(call.form, promised, call.given);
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
