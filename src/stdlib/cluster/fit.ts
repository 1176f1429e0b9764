/** Runs the compiled iteration from each start, and comes up for air as often as anyone is watching. */
import { isWideInteger } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { formatShape } from "../../runtime/arrays/format.js";
import { type Communicator, alone } from "../../runtime/ranks/world.js";
import { inexactOf } from "../../runtime/tensors/default-float.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { astype, resplit } from "../creation.js";
import { ProgressBar } from "../progress.js";
import { drawSeed } from "../random/keyed.js";
import { type Clustering, assign, iterate } from "./lloyd.tensor.js";
import type { Method } from "./methods.tensor.js";
import type { FitOptions, Settings } from "./options.js";
import { checkFinite, exceedSingle } from "./screening.js";
import { type Start, batchParallel, kMeansParallel, kMeansPlusPlus, randomRows } from "./starts.tensor.js";

/** k-means++ takes a few messages for each centre, so from here on k-means‖ is used. The ranks have no say in it. */
const MANY_CLUSTERS = 128;
/** Under a signal or a progress bar, one call takes steps worth about this many terms of distances. */
const TERMS_PER_CALL = 2 ** 30;

export interface Fitted {
  readonly centers: Tensor;
  readonly labels?: Tensor;
  readonly inertia: number;
  readonly steps: number;
}

/** A step needs whole rows, so columns are traded for rows once, and not at each step. */
export const byRows = (x: Tensor): Tensor => (x.split === 1 ? resplit(x, 0) : x);

/** Labels as users get them: they are split only if the rows of `x` are. */
export const labelsFor = (x: Tensor, labels: Tensor): Tensor =>
  astype(x.split === 1 ? resplit(labels, null) : labels, "int64");

/** Unsplit data needs no other rank, so one rank may fit it by itself. */
export const ranksOf = (x: Tensor): Communicator => (x.split === null ? alone : x.comm);

/** For integers that `float32` centres could not tell apart. */
export function inDoubles(points: Tensor): Tensor {
  if (points.device !== "webgpu") return astype(points, "float64");
  if (points.comm.rank === 0)
    console.warn("tensorc: webgpu rounds integers beyond 2²⁴ when it clusters them. Subtract a typical value first.");
  return points;
}

export function checkStart(x: Tensor, { nClusters, init }: Settings): void {
  const [rows, columns] = x.shape;
  if (nClusters > rows)
    throw new TensorcError(`there cannot be ${nClusters} clusters of ${rows} ${rows === 1 ? "row" : "rows"}`);
  if (init === "batchparallel" && x.split !== 0) {
    throw new TensorcError('init "batchparallel" needs data that is split by rows', undefined, "Use resplit(x, 0).");
  }
  if (init instanceof Tensor && String(init.shape) !== String([nClusters, columns])) {
    const wanted = `${formatShape([nClusters, columns])}, for ${nClusters} clusters of ${columns} features`;
    throw new TensorcError(`the centres in init must have the shape ${wanted}, but it is ${formatShape(init.shape)}`);
  }
}

export const seedOf = ({ init, randomState }: Settings): number =>
  init instanceof Tensor ? 0 : Number(randomState ?? drawSeed());

export function firstCenters(
  points: Tensor,
  method: Method,
  { init, nClusters }: Settings,
  seed: number,
  run = 0,
): Tensor {
  if (init instanceof Tensor) return astype(resplit(init.to(points.device), null), inexactOf(points.dtype));
  const byOdds = nClusters < MANY_CLUSTERS ? kMeansPlusPlus : kMeansParallel;
  const start: Start = init === "random" ? randomRows : init === "batchparallel" ? batchParallel : byOdds;
  return start(points, nClusters, [seed, run], method);
}

/** One call of `fit`. All its work on tensors is done in turns, so that others may be under way too. */
export class Fitting {
  readonly #bar = new ProgressBar("Clustering");
  readonly #seed: number;
  readonly #runs: number;

  constructor(
    private readonly comm: Communicator,
    private readonly method: Method,
    private readonly settings: Settings & FitOptions,
  ) {
    this.#seed = seedOf(settings);
    this.#runs = settings.init instanceof Tensor ? 1 : settings.nInit;
  }

  async fit(x: Tensor): Promise<Fitted> {
    try {
      const stride = await this.#strideFor(x);
      const points = await this.#screened(x);
      let best = await this.#descend(points, 0, stride);
      for (let run = 1; run < this.#runs; run++) {
        const other = await this.#descend(points, run, stride);
        if (other.inertia < best.inertia) best = other;
      }
      const { clustering, inertia, steps } = best;
      await this.#warnOfEmpty(clustering, inertia);
      const labels = await this.comm.turn("labelling points", () => labelsFor(x, clustering.labels));
      return { centers: clustering.centers, labels: await labels.ready(), inertia, steps };
    } finally {
      this.#bar.close();
    }
  }

  /** How many steps to take between looks at the outside world. With none to take, a fit is one call. */
  async #strideFor({ size }: Tensor): Promise<number> {
    const { onIteration, signal, nClusters } = this.settings;
    const timely = Math.ceil((TERMS_PER_CALL * this.comm.size) / (size * nClusters));
    const wish = onIteration ? 1 : signal || this.#bar.hasTerminal ? timely : Number.MAX_SAFE_INTEGER;
    const stride = Math.min(...(await this.comm.allGatherJson("starting to cluster", () => wish)));
    if (stride < Number.MAX_SAFE_INTEGER) await this.#lookOut();
    return stride;
  }

  async #screened(x: Tensor): Promise<Tensor> {
    const { init } = this.settings;
    const { points, checks } = await this.comm.turn("checking points", () => {
      const points = byRows(x);
      const given = init instanceof Tensor ? [checkFinite(init, "the centres in init")] : [];
      return { points, checks: [...given, checkFinite(points, "the data")] };
    });
    for (const check of checks) await check.ready();
    if (!isWideInteger(points.dtype)) return points;
    const isLarge = await this.comm.turn("measuring points", () => exceedSingle(points));
    return (await isLarge.item()) ? this.comm.turn("widening points", () => inDoubles(points)) : points;
  }

  async #descend(points: Tensor, run: number, stride: number) {
    const { comm, method, settings } = this;
    const { maxIter, tol, onIteration } = settings;
    let clustering = await comm.turn("choosing centres", () =>
      assign(points, firstCenters(points, method, settings, this.#seed, run), method),
    );
    let [inertia, steps, isSettled] = [await inertiaOf(clustering), 0, false];
    while (steps < maxIter && !isSettled) {
      const progress = await comm.turn("clustering", () =>
        iterate(points, clustering, method, Math.min(stride, maxIter - steps), tol),
      );
      clustering = progress.clustering;
      inertia = await inertiaOf(clustering);
      steps += Number(await progress.steps.item());
      isSettled = Boolean(await progress.isSettled.item());
      this.#bar.update((run + steps / maxIter) / this.#runs, () => `step ${steps}, inertia ${inertia.toPrecision(6)}`);
      const state = { run, iteration: steps, inertia, clusterCenters: clustering.centers.held() };
      if (stride < Number.MAX_SAFE_INTEGER) await this.#lookOut(() => onIteration?.(state));
    }
    return { clustering, inertia, steps };
  }

  /** Tells the caller, and has all ranks stop if one is aborted or its callback throws. */
  async #lookOut(report?: () => unknown): Promise<void> {
    const { signal } = this.settings;
    const aborts = await this.comm.allGatherJson("reporting on a step", async () => {
      await report?.();
      // Timers and input, which may abort, run only in a real turn of the event loop.
      if (signal) await new Promise((resolve) => setTimeout(resolve));
      return signal?.aborted ?? false;
    });
    if (!aborts.includes(true)) return;
    signal?.throwIfAborted();
    throw new DOMException(`rank ${aborts.indexOf(true)} aborted the fit`, "AbortError");
  }

  async #warnOfEmpty({ counts }: Clustering, inertia: number): Promise<void> {
    const { nClusters, maxIter } = this.settings;
    const found = [...(await counts.data())].filter((count) => count > 0).length;
    if (found === nClusters || counts.comm.rank !== 0) return;
    const cause = inertia === 0 ? "the data has no more distinct points" : `maxIter, ${maxIter}, was reached`;
    console.warn(`tensorc: only ${found} of ${nClusters} clusters have points, as ${cause}`);
  }
}

async function inertiaOf({ inertia }: Clustering): Promise<number> {
  const total = Number(await inertia.item());
  if (Number.isFinite(total)) return total;
  const hint = total > 0 ? `Scale the data down${inertia.dtype === "float32" ? ", or use float64" : ""}.` : undefined;
  throw new TensorcError(`the distances to the centres add up to ${total} in ${inertia.dtype}`, undefined, hint);
}
