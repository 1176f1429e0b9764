/** The parts of a step, one by one, for a training loop of one's own. */
import { TensorcError } from "../../ir/error.js";
import { describe, formatShape } from "../../runtime/arrays/format.js";
import { shardLength } from "../../runtime/arrays/shard.js";
import type { TargetName } from "../../runtime/devices/device.js";
import { type Communicator, alone, communicatorOf } from "../../runtime/ranks/world.js";
import { checkOptions, isPlainObject, withoutOptions } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { type Batch, dispose } from "../data/feed.js";
import { type Loader, asLoader } from "../data/loader.js";
import { asBatch, sharedBy } from "../data/parts.js";
import type { Loss } from "../nn/losses.js";
import { type Module, type NamedTensors, requireModule } from "../nn/module.js";
import { Daso } from "../optim/daso.js";
import type { Optimizer } from "../optim/optimizer.js";
import { drawSeed } from "../random/keyed.js";
import { count, requireThat } from "../settings.js";
import { tensorsIn, withTensors } from "../tree.js";
import { broadcast } from "./broadcast.js";
import { type Reduce, checkReduce, combineOwn } from "./combine.js";
import { defaultsOf } from "./data-parallel.js";
import { type Proposal, madeHarmless, propose, proposeAtOnce, takeAtOnce } from "./divergence.js";
import { Learner } from "./learner.js";
import type { OverBatches } from "./over-batches.js";
import { type Backward, backwardByRank, defaultGradCalc } from "./step.js";

export interface PrepareOptions {
  readonly model: Module;
  readonly optimizer?: Optimizer | readonly Optimizer[];
  readonly data?: Loader;
  /** Moves the model there. */
  readonly device?: TargetName;
  readonly comm?: Communicator;
}

/** A model, its optimizers and its data, on the ranks that train it. */
export class TrainingState {
  /** @internal */
  readonly seed = drawSeed();
  /** @internal */
  readonly backwards = new WeakMap<Loss, OverBatches<Backward & { samples: Tensor }>>();
  /** @internal */
  readonly descend: OverBatches<Proposal>;

  /** @internal */
  constructor(
    readonly model: Module,
    readonly comm: Communicator,
    /** @internal */
    readonly learner: Learner,
    private readonly loader: Loader | undefined,
  ) {
    this.descend = learner.compile("update", (_, all, __, numbers) => {
      const tensors = all.slice(0, learner.tensors.length);
      const gradients = all.slice(tensors.length);
      const placed = learner.weights.map(({ isTrained }) => (isTrained ? gradients.shift() : undefined));
      return proposeAtOnce(learner, tensors, learner.descend(tensors, placed, numbers));
    });
  }

  /** Each `for await` over it is an epoch. The next batch is fetched ahead. */
  get batches(): AsyncIterable<Batch> {
    if (!this.loader) throw new TensorcError("there are no batches, since prepareTraining was given no data");
    return this.loader;
  }

  /** How many updates there have been. */
  get step(): number {
    return this.learner.progress.steps;
  }
}

/**
 * Starts a training loop of one's own. All ranks call it, and get the first one's parameters.
 * @example
 * const batches = data.loader([ones([4, 2]), ones([4, 1])], { batchSize: 2 });
 * const state = prepareTraining({ model: nn.dense(2, 1), optimizer: optim.sgd(), data: batches });
 * for await (const batch of state.batches) update(state, syncGrads(trainStep(state, nn.mse, batch).grads));
 * state.step; // 2
 */
export function prepareTraining(options: PrepareOptions): TrainingState {
  checkOptions("prepareTraining", options ?? null, ["model", "optimizer", "data", "device", "comm"]);
  const { model, device } = options;
  requireModule(model, "the model of prepareTraining");
  const optimizer = options.optimizer ?? defaultsOf(model).optimizer;
  if (optimizer instanceof Daso) throw new TensorcError("optim.daso works by epochs, so it needs train");
  const loader = options.data && asLoader(options.data, "the data of prepareTraining");
  const comm = communicatorOf(options.comm ?? defaultsOf(model).comm ?? loader?.settings.comm);
  const learner = new Learner(device ? model.to(device) : model, optimizer);
  broadcast(comm, learner.tensors);
  return new TrainingState(model, comm, learner, loader?.movedTo(comm, learner.device.name));
}

function requireState(state: unknown, caller: string): void {
  requireThat(state instanceof TrainingState, `the first argument of ${caller}`, "what prepareTraining gives", state);
}

/** What `trainStep` knows of the gradients that it gave, so that `syncGrads` need not be told. */
const origins = new WeakMap<object, { readonly samples: number; readonly comm: Communicator }>();

const ownRow = (stacked: Tensor): Tensor =>
  stacked.held(({ shape, placement: { device } }) => ({
    shape: shape.slice(1),
    split: null,
    placement: { device, comm: alone },
  }));

/**
 * This rank's own loss and gradients, for its `samples` rows of the batch. Without rows they are 0. All ranks call it.
 * @example
 * const state = prepareTraining({ model: nn.dense(2, 1), optimizer: optim.sgd() });
 * trainStep(state, nn.mse, [ones([4, 2]), ones([4, 1])]).grads.weight.shape; // [2, 1]
 */
export const trainStep = withoutOptions(
  "trainStep",
  (state: TrainingState, loss: Loss, batch: Batch): { loss: Tensor; grads: NamedTensors; samples: number } => {
    requireState(state, "trainStep");
    requireThat(typeof loss === "function", "the second argument of trainStep", "a loss, such as nn.mse", loss);
    const { learner, model, comm, backwards } = state;
    const objective = (given: Batch): Tensor => defaultGradCalc(given, loss, model);
    const run =
      backwards.get(loss) ??
      learner.compile("trainStep", (given, tensors, key) => {
        const stacked = backwardByRank(learner, objective, given, tensors, key);
        // The caller may skip a bad batch, which must then leave no trace.
        return { ...stacked, buffers: madeHarmless(tensors, propose(learner, tensors, stacked.buffers)).changes };
      });
    backwards.set(loss, run);
    learner.followModel();

    const shared = asBatch(batch, "a batch").map((x) => sharedBy(comm, x));
    const samples = shardLength(shared[0].shape[0], comm.rank, comm.size);
    const stacked = run(shared, learner.tensors.slice(0, learner.weights.length), [state.seed, state.step], []);
    learner.apply(stacked.buffers);
    const grads = Object.fromEntries(
      stacked.gradients.flatMap((rows, at) => (rows ? [[learner.names[at], ownRow(rows)] as const] : [])),
    );
    for (const given of [grads, ...Object.values(grads)]) origins.set(given, { samples, comm });
    const own = { loss: ownRow(stacked.loss), grads, samples };
    dispose([...shared, ...tensorsIn([stacked.loss, stacked.samples, stacked.gradients])]);
    return own;
  },
);

export interface SyncOptions {
  readonly reduce?: Reduce;
  readonly comm?: Communicator;
  /** This rank's weight in the mean. Gradients from `trainStep` know theirs, and others count alike. */
  readonly samples?: number;
}

/**
 * Combines the ranks' own gradients, by default into their mean over all samples. All ranks call it, and get the same.
 * @example syncGrads({ weight: tensor([1, 2]) }).weight // [1, 2]
 */
export function syncGrads<Grads>(grads: Grads, options: SyncOptions = {}): Grads {
  checkOptions("syncGrads", options, ["reduce", "comm", "samples"]);
  const own = tensorsIn(grads);
  const areOwn = own.length > 0 && own.every(({ split }) => split === null);
  requireThat(areOwn, "the first argument of syncGrads", "this rank's own tensors, in an object or an array", grads);
  const origin = [grads as object, ...own].map((given) => origins.get(given)).find(Boolean);
  const samples = count(options.samples ?? origin?.samples ?? 1, "samples of syncGrads", 0);
  const comm = communicatorOf(options.comm ?? origin?.comm);
  return withTensors(grads, combineOwn(comm, own, samples, checkReduce(options.reduce)));
}

/**
 * Lets the optimizers apply gradients, given by the names of their parameters, to the model.
 * @example
 * const state = prepareTraining({ model: nn.layerNorm(1), optimizer: optim.sgd({ lr: 0.5 }) });
 * update(state, { weight: tensor([1]), bias: tensor([0]) });
 * state.model.parameters().weight; // [0.5]
 */
export const update = withoutOptions("update", (state: TrainingState, grads: Readonly<NamedTensors>): void => {
  requireState(state, "update");
  requireThat(isPlainObject(grads), "the second argument of update", "an object of gradients", grads);
  const { learner } = state;
  learner.followModel();
  const gradients = learner.weights
    .filter(({ isTrained }) => isTrained)
    .map(({ name, tensor: { shape } }) => {
      const given: unknown = grads[name];
      if (given instanceof Tensor && given.split === null && String(given.shape) === String(shape))
        return given as Tensor;
      const found = given instanceof Tensor ? `${formatShape(given.shape)}, split ${given.split}` : describe(given);
      throw new TensorcError(
        `update needs a whole gradient of shape ${formatShape(shape)} for ${name}, but it is ${found}`,
      );
    });
  takeAtOnce(learner, state.descend([], [...learner.tensors, ...gradients], [0], learner.numbers()));
});
