import { TensorcError } from "../../ir/error.js";
import { type Communicator, communicatorOf } from "../../runtime/ranks/world.js";
import { type Feed, dispose } from "../data/feed.js";
import { type Loader, asLoader } from "../data/loader.js";
import { weightsOf } from "../nn/module.js";
import { Daso } from "../optim/daso.js";
import { ProgressBar } from "../progress.js";
import { drawSeed } from "../random/keyed.js";
import { broadcast } from "./broadcast.js";
import { setAsideAfter } from "./checkpoint.js";
import { checkReduce } from "./combine.js";
import { defaultsOf } from "./data-parallel.js";
import { Learner } from "./learner.js";
import { byNodes } from "./nodes.js";
import { type History, type Status, type TrainOptions, checkTrainOptions } from "./options.js";
import { Pace } from "./pace.js";
import { type Position, restorePosition, savePosition } from "./position.js";
import { compileStep, defaultGradCalc } from "./step.js";
import { type Synchronizer, inLockstep } from "./synchronizer.js";

/**
 * Trains a model in place, on all ranks of `comm`. The program goes on meanwhile, unless it awaits the result.
 * @example
 * const [x, y] = [tensor([[0], [1]]), tensor([0n, 1n])];
 * const model = nn.dense(1, 2);
 * const optimizer = optim.adam({ lr: 0.1 });
 * await train({ model, loss: nn.crossEntropy, optimizer, data: data.loader([x, y]), epochs: 50 });
 * argmax(model.forward(x), { axis: 1 }); // [0, 1]
 */
export async function train(given: TrainOptions): Promise<History> {
  checkTrainOptions(given);
  const { model, device } = given;
  const chosen = Object.entries(given).filter(([, value]) => value !== undefined);
  const options = { ...defaultsOf(model), ...Object.fromEntries(chosen) } as TrainOptions;
  const loader = asLoader(options.data, "the data of train");
  const seeds = { noise: drawSeed(), order: loader.settings.seed };
  const home = weightsOf(model).at(0)?.tensor.device;
  return communicatorOf(options.comm ?? loader.settings.comm).privately(async (comm) => {
    try {
      if (device) model.to(device);
      return await (await Run.start(options, loader, comm, seeds)).finish();
    } finally {
      if (device && home) await Promise.all(weightsOf(model.to(home)).map(({ tensor }) => tensor.ready()));
    }
  });
}

/** Each rank has a copy of the model, and nothing would bring those together again. */
function requireAlike(assignments: readonly number[]): void {
  const odd = assignments.findIndex((count) => count !== assignments[0]);
  if (odd < 0) return;
  const reason = `a field of the model was given another tensor on only one of the ranks 0 and ${odd}`;
  throw new TensorcError(reason, undefined, "All ranks must change the model alike.");
}

class Run {
  readonly #bar = new ProgressBar("Training");
  readonly #pace = new Pace();
  /** Since this process began the run. */
  #samples = 0;
  #resumedFrom: string | undefined;
  /** The step of this run's latest checkpoint, or 0. */
  #savedStep = 0;
  /** On any rank. If so, all meet after each step. */
  #hasCallbacks = false;

  private constructor(
    private readonly options: TrainOptions,
    private readonly loader: Loader,
    private readonly comm: Communicator,
    private readonly learner: Learner,
    private readonly synchronizer: Synchronizer,
    private readonly position: Position,
  ) {}

  static async start(
    options: TrainOptions,
    loader: Loader,
    comm: Communicator,
    seeds: Position["seeds"],
  ): Promise<Run> {
    const {
      model,
      optimizer,
      loss,
      gradCalc = defaultGradCalc,
      blocking = false,
      epochs = 1,
      saveDir,
      resume,
    } = options;
    const learner = new Learner(model, optimizer instanceof Daso ? optimizer.local : optimizer);
    const synchrony = { reduce: checkReduce(options.reduce), blocking };
    const step = compileStep(learner, (batch) => gradCalc(batch, loss, model), synchrony);
    const ranks = await comm.allGatherJson("starting to train", async () => {
      if (saveDir && comm.rank === 0) await (await import("#io")).makeFolder(saveDir);
      return { seeds, hasCallbacks: Boolean(options.onStep ?? options.saveOnStep) };
    });
    const batching = saveDir ? await loader.batching({ comm, device: learner.device }) : "";
    const chosen = typeof resume === "number" ? resume : undefined;
    const restored = saveDir && resume ? await restorePosition(comm, saveDir, chosen, learner, batching) : undefined;
    const synchronizer = await comm.turn("starting to train", () => {
      broadcast(comm, learner.tensors);
      return optimizer instanceof Daso ? byNodes(optimizer, learner, step, comm, epochs) : inLockstep(learner, step);
    });
    const position = restored?.position ?? {
      seeds: ranks[0].seeds,
      history: { loss: [], stepLoss: [], epochEnds: [] },
      epoch: { batches: 0, samples: 0, totalLoss: 0 },
      synchronizer: null,
    };
    synchronizer.state = position.synchronizer ?? synchronizer.state;
    const run = new Run(options, loader, comm, learner, synchronizer, { ...position, batching });
    run.#hasCallbacks = ranks.some(({ hasCallbacks }) => hasCallbacks);
    run.#resumedFrom = restored?.path;
    run.#savedStep = run.#step;
    if (saveDir && !restored) await run.#setAsideOtherRuns(saveDir);
    return run;
  }

  /** How many steps have been taken. */
  get #step(): number {
    return this.position.history.stepLoss.length;
  }

  async finish(): Promise<History> {
    const [{ history }, path] = [this.position, this.#resumedFrom];
    try {
      await this.#tell(path ? { kind: "resumed", step: this.#step, path } : { kind: "started", step: 0 });
      while (history.loss.length < (this.options.epochs ?? 1)) await this.#epoch();
      await this.#settle();
    } finally {
      this.#bar.close();
      await this.synchronizer.settle();
    }
    await this.#tell({ kind: "finished", step: this.#step });
    return history;
  }

  async #epoch(): Promise<void> {
    const { comm, learner, position } = this;
    const { device, progress } = learner;
    const pass = { comm, device, epoch: progress.epochs, skip: position.epoch.batches, seed: position.seeds.order };
    const feed = await this.loader.open(pass);
    try {
      while (await this.#takeStep(feed)) await this.#pace.pause();
    } finally {
      feed.close();
    }

    const {
      history,
      epoch: { samples, totalLoss },
    } = position;
    if (samples === 0) throw new TensorcError(`the data has no batches for epoch ${history.loss.length + 1}`);
    const loss = totalLoss / samples;
    const daso = this.synchronizer.endEpoch(history.loss.length, loss);
    const epoch = history.loss.push(loss);
    history.epochEnds.push(this.#step);
    position.epoch = { batches: 0, samples: 0, totalLoss: 0 };
    for (const optimizer of learner.optimizers) optimizer.progress.epochs++;
    await this.#tell({ kind: "epoch", step: this.#step, epoch, loss, ...(daso && { daso }) });
    if (!this.options.saveOnStep) await this.#save();
  }

  /** Whether there was a batch. */
  async #takeStep(feed: Feed): Promise<boolean> {
    const { position, options } = this;
    const [step, epoch] = [this.#step + 1, position.history.loss.length + 1];
    const taken = await this.#trainOnNext(feed).catch((error: unknown) => {
      if (!(error instanceof TensorcError)) throw error;
      throw new TensorcError(`at step ${step}, in epoch ${epoch}: ${error.reason}`, error.position, error.hint);
    });
    if (!taken) return false;
    const { loss, samples } = taken;
    position.history.stepLoss.push(loss);
    position.epoch.batches++;
    position.epoch.samples += samples;
    position.epoch.totalLoss += loss * samples;
    this.#samples += samples;
    this.#draw(feed, loss);
    if (!this.#hasCallbacks) return true;
    const wishes = await this.comm.allGatherJson("ending a step", async () => {
      await options.onStep?.({ step, epoch, loss, samples });
      return Boolean(await options.saveOnStep?.(step));
    });
    if (wishes.includes(true)) await this.#save();
    return true;
  }

  async #trainOnNext(feed: Feed): Promise<{ loss: number; samples: number } | undefined> {
    const {
      position,
      options: { signal },
    } = this;
    const started = await this.comm.turnAfter(
      "taking a step",
      async () => ({
        offer: signal?.aborted ? null : await feed.offer(),
        isAborted: signal?.aborted,
        assignments: this.#followModel(),
      }),
      (all) => {
        const aborter = all.findIndex(({ isAborted }) => isAborted);
        signal?.throwIfAborted();
        if (aborter >= 0) throw new DOMException(`training was aborted on rank ${aborter}`, "AbortError");
        requireAlike(all.map(({ assignments }) => assignments));
        const batch = feed.take(all.map(({ offer }) => offer));
        if (!batch) return undefined;
        const end = this.synchronizer.start(batch, [position.seeds.noise, this.#step], position.history.loss.length);
        dispose(batch);
        feed.prefetch();
        return { end, samples: batch[0].shape[0] };
      },
    );
    return started && { loss: await started.end(), samples: started.samples };
  }

  #followModel(): number {
    this.learner.followModel();
    return this.learner.assignments;
  }

  /** Leaves the same tensors on all ranks, in the model's fields as they are now. */
  async #settle(): Promise<void> {
    requireAlike(await this.comm.allGatherJson("comparing models", () => this.#followModel()));
    await this.synchronizer.settle();
  }

  #draw({ extent }: Feed, loss: number): void {
    const { history, epoch } = this.position;
    const { epochs = 1 } = this.options;
    const done = history.loss.length + (extent ? epoch.batches / extent.batches : 0);
    this.#bar.update(done / epochs, (seconds) => {
      const speed = Math.round(this.#samples / seconds).toLocaleString("en");
      return `loss ${loss.toPrecision(3)}  ${speed} samples/s`;
    });
  }

  async #save(): Promise<void> {
    const { saveDir } = this.options;
    if (!saveDir) return;
    await this.#settle();
    this.position.synchronizer = this.synchronizer.state;
    await this.#setAsideOtherRuns(saveDir);
    const path = await savePosition(this.comm, saveDir, this.learner, this.position);
    this.#savedStep = this.#step;
    await this.#tell({ kind: "saved", step: this.#step, path });
  }

  async #setAsideOtherRuns(saveDir: string): Promise<void> {
    await this.comm.agree("moving checkpoints aside", async () => {
      if (this.comm.rank === 0) await setAsideAfter(saveDir, this.#savedStep);
    });
  }

  /** All ranks meet even without a listener, since only some may have one. */
  async #tell(status: Status): Promise<void> {
    await this.comm.agree("reporting on training", async () => void (await this.options.onStatus?.(status)));
  }
}
