/** Where a run of `train` stands: all that it needs, besides tensors, to go on as if it had never stopped. */
import { TensorcError } from "../../ir/error.js";
import type { Communicator } from "../../runtime/ranks/world.js";
import { readCheckpoint, tensorsFor, writeCheckpoint } from "./checkpoint.js";
import type { Learner } from "./learner.js";
import type { History } from "./options.js";
import * as generator from "../../runtime/calls/random-state.js";

export interface Position {
  /** Of dropout, and of the loader's order. */
  readonly seeds: { readonly noise: number; readonly order: number };
  readonly history: History;
  /** The epoch that is under way. */
  epoch: { batches: number; samples: number; totalLoss: number };
  /** How the data is cut. Within an epoch, a count of batches means the same only if this does. */
  readonly batching: string;
  synchronizer: unknown;
}

interface Saved {
  readonly position: Position;
  readonly optimizers: readonly { readonly name: string; readonly steps: number; readonly epochs: number }[];
  readonly generator: readonly [seed: string, counter: string];
}

/** All ranks have the same, so the first writes for all. */
export async function savePosition(
  comm: Communicator,
  folder: string,
  learner: Learner,
  position: Position,
): Promise<string> {
  const [, seed, counter] = generator.getState();
  const saved: Saved = {
    position,
    optimizers: learner.optimizers.map(({ optimizer: { name }, progress: { steps, epochs } }) => ({
      name,
      steps,
      epochs,
    })),
    generator: [String(seed), String(counter)],
  };
  const tensors = Object.fromEntries(learner.names.map((name, at) => [name, learner.tensors[at]]));
  const [path] = await comm.allGatherJson("saving a checkpoint", () =>
    comm.rank === 0 ? writeCheckpoint(folder, position.history.stepLoss.length, tensors, saved) : "",
  );
  return path;
}

/** The first rank reads the checkpoint, and it alone has the tensors afterwards. One that is refused changes nothing. */
export async function restorePosition(
  comm: Communicator,
  folder: string,
  step: number | undefined,
  learner: Learner,
  batching: string,
): Promise<{ path: string; position: Position } | undefined> {
  const [found] = await comm.allGatherJson("reading a checkpoint", async () => {
    const checkpoint = comm.rank === 0 ? await readCheckpoint<Saved>(folder, step) : undefined;
    if (!checkpoint) return null;
    const { path, state } = checkpoint;
    const tensors = tensorsFor(checkpoint, learner.names, learner.tensors);
    const there = state.optimizers.map(({ name }) => name).join(" and ");
    const here = learner.optimizers.map(({ optimizer }) => optimizer.name).join(" and ");
    if (there !== here)
      throw new TensorcError(`cannot load ${path}: it was trained with ${there}, and not with ${here}`);
    const { epoch, batching: before } = state.position;
    if (epoch.batches > 0 && before !== batching)
      throw new TensorcError(`cannot load ${path}: it stopped within ${before}, but the data is ${batching}`);
    learner.apply(tensors);
    return { path, ...state };
  });
  if (!found) return undefined;
  learner.optimizers.forEach(({ progress }, at) => {
    progress.steps = found.optimizers[at].steps;
    progress.epochs = found.optimizers[at].epochs;
  });
  generator.setState(["Threefry", BigInt(found.generator[0]), BigInt(found.generator[1])]);
  return found;
}
