import { TensorcError } from "../../ir/error.js";
import { type Communicator, communicatorOf } from "../../runtime/ranks/world.js";
import { checkOptions } from "../../runtime/tensors/options.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { type Batch, dispose } from "../data/feed.js";
import { asBatch, sharedBy } from "../data/parts.js";
import type { Loss } from "../nn/losses.js";
import { Module, requireModule, weightsOf } from "../nn/module.js";
import { Daso } from "../optim/daso.js";
import type { Optimizer } from "../optim/optimizer.js";
import { drawSeed } from "../random/keyed.js";
import { optional, requireThat } from "../settings.js";
import { broadcast } from "./broadcast.js";
import { type Reduce, checkReduce } from "./combine.js";
import { proposeAtOnce, takeAtOnce } from "./divergence.js";
import { Learner } from "./learner.js";
import { compileStep, defaultGradCalc } from "./step.js";

export interface DataParallelOptions {
  /** Several optimizers update the model in turn, each the parameters that it names. */
  readonly optimizer?: Optimizer | readonly Optimizer[] | Daso;
  readonly comm?: Communicator;
  /** Sends all gradients in one message after the backward pass. By default each bucket goes as soon as it is ready. */
  readonly blocking?: boolean;
  /** Replaces the mean over the batch. */
  readonly reduce?: Reduce;
}

/** What a wrapper knows besides its module. It is no field, so that it is not taken for a part of the model. */
const wrappers = new WeakMap<Module, DataParallelOptions & { readonly seed: number }>();
const steps = new WeakMap<Module, { loss: Loss; learner: Learner; run: ReturnType<typeof compileStep> }>();

/** What `train` does with this model unless it is told otherwise. */
export const defaultsOf = (model: Module): DataParallelOptions => wrappers.get(model) ?? {};

/**
 * A module of which each rank has a copy, and which trains on batches that are split over the ranks. All ranks make it
 * together, and get the first one's parameters. Those keep their names.
 * @example
 * const model = new nn.DataParallel(nn.dense(2, 1), { optimizer: optim.sgd({ lr: 0.1 }) });
 * model.step(nn.mse, [ones([4, 2], { split: 0 }), ones([4, 1], { split: 0 })]).shape; // []
 */
export class DataParallel extends Module {
  constructor(
    readonly module: Module,
    options: DataParallelOptions = {},
  ) {
    super();
    requireModule(module, "the first argument of nn.DataParallel");
    checkOptions("nn.DataParallel", options, ["optimizer", "comm", "blocking", "reduce"]);
    optional("boolean", "nn.DataParallel", options, ["blocking"]);
    checkReduce(options.reduce);
    wrappers.set(this, { ...options, seed: drawSeed() });
    this.agree();
  }

  /** @internal */
  override get parts(): object {
    return this.module.parts;
  }

  forward(...inputs: Tensor[]): Tensor {
    return this.module.forward(...inputs);
  }

  /** All ranks call it, and get the same parameters even if they were seeded apart. */
  override resetParameters(): void {
    this.module.resetParameters();
    this.agree();
  }

  /** Trains on one batch, as one program, and gives its loss. All ranks call it. */
  step(loss: Loss, batch: Batch): Tensor {
    const { optimizer, comm, blocking = false, reduce = "mean", seed = 0 } = wrappers.get(this) ?? {};
    if (optimizer instanceof Daso) throw new TensorcError("optim.daso works by epochs, so it needs train");
    requireThat(typeof loss === "function", "the first argument of step", "a loss, such as nn.mse", loss);
    let known = steps.get(this);
    if (known?.loss !== loss) {
      const learner = known?.learner ?? new Learner(this, optimizer);
      const objective = (given: Batch): Tensor => defaultGradCalc(given, loss, this);
      const run = compileStep(learner, objective, { reduce, blocking }, proposeAtOnce);
      steps.set(this, (known = { loss, learner, run }));
    }
    const { learner, run } = known;
    learner.followModel();
    const shared = asBatch(batch, "a batch").map((x) => sharedBy(communicatorOf(comm), x));
    const outcome = run(shared, [seed, learner.progress.steps]);
    dispose(shared);
    takeAtOnce(learner, outcome);
    return outcome.loss;
  }

  private agree(): void {
    const tensors = weightsOf(this).map(({ tensor }) => tensor);
    if (tensors.length > 0) broadcast(communicatorOf(defaultsOf(this).comm), tensors);
  }
}

/**
 * A module for `train` on several nodes, whose ranks keep in step within each node, and by DASO between them.
 * @example
 * const model = new nn.DataParallelMultiGPU(nn.dense(2, 1), { optimizer: optim.daso(optim.sgd()) });
 * const history = await train({ model, loss: nn.mse, data: data.loader([ones([4, 2]), ones([4, 1])]), epochs: 9 });
 * history.loss.length; // 9
 */
export class DataParallelMultiGPU extends DataParallel {
  constructor(module: Module, options: DataParallelOptions & { readonly optimizer: Daso }) {
    const optimizer: unknown = (options as DataParallelOptions | undefined)?.optimizer;
    requireThat(
      optimizer instanceof Daso,
      "the option optimizer of nn.DataParallelMultiGPU",
      "optim.daso(…)",
      optimizer,
    );
    super(module, options);
  }
}
